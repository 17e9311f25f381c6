package dev.tactus.sidecar.mqtt.packet;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.mqtt.MqttDecoder;
import io.netty.handler.codec.mqtt.MqttMessage;
import io.netty.util.ReferenceCountUtil;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PacketValidatorTest {
  private static final String MQTT = "0004 4d515454";
  private static final String TOPIC = "0003 612f62";
  private static final String CONNECT_4 = "10" + MQTT + "04 02 0000 000178";
  private static final String CONNECT_5 = "10" + MQTT + "05 02 0000 00 000178";

  /** Puts the Remaining Length after the first byte. */
  private static byte[] packet(String hex) {
    String digits = hex.replace(" ", "");
    String length = "%02x".formatted(digits.length() / 2 - 1);
    return HexFormat.of().parseHex(digits.substring(0, 2) + length + digits.substring(2));
  }

  private static PacketValidator connected(int level) {
    PacketValidator validator = new PacketValidator();
    validator.check(Unpooled.wrappedBuffer(packet(level == 5 ? CONNECT_5 : CONNECT_4)));
    return validator;
  }

  private static String verdict(PacketValidator validator, byte[] packet) {
    try {
      validator.check(Unpooled.wrappedBuffer(packet));
      return "ok";
    } catch (MqttViolation e) {
      return "%02X".formatted(e.code.byteValue());
    }
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the reserved flag, 04 03 0000 000178, 81",
    "a will's QoS without a will, 04 0a 0000 000178, 81",
    "a will's retain flag without a will, 04 22 0000 000178, 81",
    "a will at QoS 3, 04 1e 0000 000178 000161 0000, 81",
    "a will with a wildcard, 04 06 0000 000178 000123 0000, 81",
    "a will without a topic, 04 06 0000 000178 0000 0000, 82",
    "a password without a user in 3.1.1, 04 42 0000 000178 000170, 81",
    "a password without a user in 5, 05 42 0000 00 000178 000170, ok",
    "a user that is announced and missing, 04 82 0000 000178, 81",
    "a user that is not announced, 04 02 0000 000178 000175, 81",
    "U+0000 in the identifier, 04 02 0000 000100, 81",
    "authentication data without a method, 05 02 0000 03 160000 000178, 82",
    "Request Problem Information of 2, 05 02 0000 02 1702 000178, 82",
    "a topic alias in a will, 05 06 0000 00 000178 03 230001 000161 0000, 81",
    "a bridge, 84 02 0000 000178, ok",
  })
  void aConnectGetsItsVerdict(String name, String hex, String expected) {
    assertThat(verdict(new PacketValidator(), packet("10" + MQTT + hex))).isEqualTo(expected);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "type 0, 5, 00, 81",
    "a second CONNECT, 5, " + CONNECT_5 + ", 82",
    "AUTH, 5, f0, 82",
    "PUBREC, 5, 50 0001, 82",
    "flags on a ping, 4, c1, 81",
    "a ping with a body, 5, c0 c000, 81",
    "PUBREL without its flag, 4, 60 0001, 81",
    "QoS 3, 4, 36 " + TOPIC + " 0001, 81",
    "DUP at QoS 0, 4, 38 " + TOPIC + ", 81",
    "identifier 0, 4, 32 " + TOPIC + " 0000, 81",
    "an empty topic, 4, 30 0000, 82",
    "a wildcard in a topic, 4, 30 0003 612f2b, 81",
    "a topic that is longer than its packet, 5, 30 0020 746f, 81",
    "a topic that is not UTF-8, 4, 30 0001 ff, 81",
    "a surrogate, 4, 30 0003 eda080, 81",
    "properties that are longer than their packet, 5, 30 " + TOPIC + " 7f 0101, 81",
    "a property that is longer than the properties, 5, 30 " + TOPIC + " 02 02000000 09, 81",
    "a length that is not the shortest, 5, 30 " + TOPIC + " 8000, 81",
    "the expiry twice, 5, 30 " + TOPIC + " 0a 0200000009 0200000009, 82",
    "a user property twice, 5, 30 " + TOPIC + " 0a 2600000000 2600000000, ok",
    "a subscription identifier in a PUBLISH, 5, 30 " + TOPIC + " 02 0b01, 81",
    "a session expiry in a PUBLISH, 5, 30 " + TOPIC + " 05 1100000001, 81",
    "an unknown property, 5, 30 " + TOPIC + " 02 6601, 81",
    "a wildcard in a Response Topic, 5, 30 " + TOPIC + " 04 08000123, 81",
    "a payload format of 2, 5, 30 " + TOPIC + " 02 0102, 82",
    "a topic alias, 5, 30 0000 03 230001, 94",
    "a byte after a PUBACK's properties, 5, 40 0001 00 00 c0, 81",
    "a reason code in 3.1.1, 4, 40 0001 00, 81",
    "no filter, 4, 82 0001, 82",
    "no filter to remove, 4, a2 0001, 82",
    "reserved options in 5, 5, 82 0001 00 " + TOPIC + " c1, 81",
    "the options of 5 in 3.1.1, 4, 82 0001 " + TOPIC + " 05, 81",
    "Retain Handling of 3, 5, 82 0001 00 " + TOPIC + " 31, 82",
    "a subscription identifier, 5, 82 0001 02 0b01 " + TOPIC + " 01, A1",
  })
  void aLaterPacketGetsItsVerdict(String name, int level, String hex, String expected) {
    assertThat(verdict(connected(level), packet(hex))).isEqualTo(expected);
  }

  /** Nothing else keeps Netty's decoder within one packet. */
  @Test
  void whateverPassesIsExactlyOneMessageForNetty() {
    long seed = Long.getLong("tactus.seed", 6);
    System.out.println("seed " + seed);
    Random random = new Random(seed);
    List<String> valid =
        List.of(
            "32" + TOPIC + "0001 14 0101 03000161 08000162 09000163 2600000000 ff",
            "32" + TOPIC + "0001 0c 0200000009 26000161000162 6869",
            "40 0001 80 04 1f000161",
            "62 0001 00",
            "82 0001 00" + TOPIC + "2d" + TOPIC + "01",
            "a2 0001 00" + TOPIC + TOPIC,
            "e0 04 05 1100000001");
    EmbeddedChannel netty = new EmbeddedChannel(new MqttDecoder());
    netty.writeInbound(Unpooled.wrappedBuffer(packet(CONNECT_5)));
    netty.releaseInbound();
    PacketValidator validator = connected(5);
    int passed = 0;
    for (int i = 0; i < 10_000; i++) {
      byte[] bytes = packet(valid.get(random.nextInt(valid.size())));
      int index = random.nextInt(bytes.length);
      bytes[index == 1 ? 0 : index] ^= (byte) (1 << random.nextInt(Byte.SIZE));
      if (verdict(validator, bytes).equals("ok")) {
        passed++;
        ByteBuf frame = Unpooled.wrappedBuffer(bytes).retain();
        netty.writeInbound(frame);
        MqttMessage decoded = netty.readInbound();
        String hex = HexFormat.of().formatHex(bytes);
        assertThat(decoded.decoderResult().isSuccess() && !frame.isReadable()).as(hex).isTrue();
        assertThat(netty.inboundMessages()).as(hex).isEmpty();
        ReferenceCountUtil.release(decoded);
      }
    }
    assertThat(passed).isBetween(1000, 9000);
  }
}
