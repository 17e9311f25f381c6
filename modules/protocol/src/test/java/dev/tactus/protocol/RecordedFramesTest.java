package dev.tactus.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.rig.Recording;
import dev.tactus.protocol.rig.SeenFrame;
import dev.tactus.protocol.rig.TestDatagram;
import dev.tactus.protocol.rig.TestHost;
import dev.tactus.protocol.rig.TestNetwork;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** That the recording of wire version 1 is whole, and that its answers are in that version too. */
class RecordedFramesTest {
  private static final int TAG_BYTES = 16;

  private final Recording plain = Recording.of("wire-1-plain");

  @Test
  void theRecordingHoldsEveryTypeOfFrameWithAndWithoutAKey() throws MalformedException {
    Recording keyed = Recording.of("wire-1-keyed");
    List<SeenFrame> frames = new ArrayList<>();
    for (String name : plain.names()) {
      byte[] datagram = plain.datagram(name);
      if ((datagram[0] & 0xff) == Envelope.PACKET) {
        frames.addAll(frames(datagram));
        assertThat(keyed.datagram(name))
            .hasSize(datagram.length - Envelope.CHECKSUM_BYTES + TAG_BYTES);
      }
    }

    assertThat(frames)
        .extracting(SeenFrame::type)
        .containsAll(IntStream.rangeClosed(FrameType.PADDING, FrameType.CREDIT).boxed().toList())
        .anyMatch(type -> type >= FrameType.FIRST_EXTENSION);
  }

  @Test
  void recordedMessagesAreAckedAndConfirmed() throws MalformedException {
    TestNetwork network = new TestNetwork();
    TestHost bob = network.start(EndpointSettings.named("bob"), Recording.CONSTANT);
    InetSocketAddress alice = network.newAddress();
    List<TestDatagram> wire = network.capture();
    for (String name : List.of("hello", "extension-open-messages")) {
      network.send(alice, bob.address, plain.datagram(name));
      network.runMs(10);
    }

    List<SeenFrame> answers = new ArrayList<>();
    for (TestDatagram datagram : wire) {
      if (datagram.to().equals(alice) && datagram.kind() == Envelope.PACKET) {
        answers.addAll(frames(datagram.bytes()));
      }
    }
    assertThat(answers)
        .contains(new SeenFrame(FrameType.CONFIRM, List.of(0L, 5L, 2L)))
        .anyMatch(frame -> frame.type() == FrameType.ACK && frame.fields().get(0) == 0);
  }

  private static List<SeenFrame> frames(byte[] packet) throws MalformedException {
    WireReader in = Envelope.open(packet, packet.length);
    in.u64();
    in.varint();
    in.u8();
    return SeenFrame.readAll(in);
  }
}
