package dev.tactus.flood;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.WireWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * Bad input at a real node on a small heap. After each batch a good peer's message must be
 * confirmed, which also keeps the kernel from dropping the flood unread.
 */
class FloodTest {
  private static final int BATCH = 48;
  private static final int LARGEST = 16 << 20;
  private static final long SEED = Long.getLong("tactus.seed", 1999);

  private final SplittableRandom random = new SplittableRandom(SEED);
  private final List<FloodClient> clients = new ArrayList<>();
  private SmallNode node;
  private Node good;
  private long served;
  private long sent;

  private void start(int maxPeers) throws Exception {
    System.out.println("seed " + SEED);
    node = new SmallNode(maxPeers);
    good =
        Node.builder("good")
            .bind("127.0.0.1:0")
            .key(ClusterKey.parse(SmallNode.KEY))
            .peer(SmallNode.NAME, "127.0.0.1:" + node.address().getPort())
            .start();
    sendGoodMessage();
    for (int i = 0; i < BATCH; i++) {
      clients.add(new FloodClient(node, 2 + i % 8, random));
    }
  }

  @AfterEach
  void stop() throws IOException {
    for (FloodClient client : clients) {
      client.close();
    }
    try (SmallNode small = node;
        Node peer = good) {
      System.out.println(served + " good messages served; " + small.figures());
    }
  }

  @Test
  void aShortFloodOfEachKindLeavesAGoodPeerServed() throws Exception {
    start(Limits.DEFAULT.peers());
    floodWithDamage(4000);
    abandonHandshakes(200);
    breakLimits(500);
  }

  /** Its short form is {@link #aShortFloodOfEachKindLeavesAGoodPeerServed}. */
  @Test
  @Tag("slow")
  @Timeout(900)
  void aMillionBadDatagramsAndAHundredThousandAbandonedHandshakes() throws Exception {
    start(Limits.DEFAULT.peers());
    floodWithDamage(1_000_000);
    abandonHandshakes(100_000);
    assertThat(node.figures().get("heapMib")).isLessThan(32);
  }

  /** Its short form is {@link #aShortFloodOfEachKindLeavesAGoodPeerServed}. */
  @Test
  @Tag("slow")
  @Timeout(900)
  void aPeerThatBreaksEveryLimit() throws Exception {
    start(Limits.DEFAULT.peers());
    breakLimits(200_000);
  }

  @Test
  void moreNamesThanALowLimitOnPeers() throws Exception {
    start(20);
    connectNames(60);

    assertThat(node.figures().get("peers")).isEqualTo(20);
  }

  /** Its short form is {@link #moreNamesThanALowLimitOnPeers}. */
  @Test
  @Tag("slow")
  @Timeout(900)
  void moreNamesThanThereIsRoomForPeers() throws Exception {
    start(Limits.DEFAULT.peers());
    connectNames(12_000);

    assertThat(node.figures().get("peers")).isBetween(1000L, 10_000L);
  }

  private void connectNames(int count) throws Exception {
    for (int name = 0; name < count; name++) {
      FloodClient client = connect(clients.get(name % BATCH), "name" + name);
      send(client, out -> emptyMessage(open(out, 0, SmallNode.CHANNEL), 0));
    }
    sendGoodMessage();
  }

  private void floodWithDamage(int datagrams) throws Exception {
    FloodClient client = connect(clients.get(0), "damaged");
    send(client, out -> {});
    for (int i = 0; i < datagrams; i++) {
      byte[] whole =
          random.nextBoolean()
              ? client.hello()
              : client.packet(out -> emptyMessage(open(out, 0, SmallNode.CHANNEL), 0));
      send(client, damage(whole, i % 4));
    }
    sendGoodMessage();
    Map<String, Long> figures = node.figures();
    assertThat(figures.get("unreadable")).isGreaterThan(datagrams * 7L / 10);
    assertThat(figures.get("peers")).isEqualTo(2);
  }

  private byte[] damage(byte[] whole, int way) {
    if (way == 0) {
      byte[] noise = new byte[random.nextInt(1, 1500)];
      random.nextBytes(noise);
      return noise;
    }
    if (way == 1) {
      return Arrays.copyOf(whole, random.nextInt(1, whole.length));
    }
    whole[random.nextInt(whole.length)] ^= (byte) random.nextInt(1, 256);
    if (way == 3) {
      Envelope.appendChecksum(whole, whole.length - Envelope.CHECKSUM_BYTES);
    }
    return whole;
  }

  private void abandonHandshakes(int count) throws Exception {
    int welcomed = 0;
    int begun = 0;
    while (begun < count) {
      for (FloodClient client : clients) {
        client.dial("abandoned" + begun++);
      }
      // The first round trip brings cookies, and the second their answers.
      for (int round = 0; round < 2; round++) {
        sendGoodMessage();
        for (FloodClient client : clients) {
          welcomed += client.isWelcomed() ? round : 0;
        }
      }
    }
    System.out.println(welcomed + " of " + begun + " abandoned handshakes were welcomed");
    assertThat(welcomed).isPositive();
    assertThat(node.figures().get("peers")).isEqualTo(2);
  }

  /** Claims huge lengths, leaves the largest messages unfinished, and opens endless channels. */
  private void breakLimits(int channels) throws Exception {
    FloodClient client = connect(clients.get(1), "hostile");
    send(client, out -> fragment(open(out, 0, "0"), 0, WireWriter.MAX_VARINT));
    for (int i = 0; i < 64; i++) {
      int stream = i;
      send(
          client,
          out -> {
            open(out, stream, "" + stream).u8(FrameType.WANT).varint(stream).varint(0).varint(0);
            fragment(out.varint(LARGEST + Limits.BOOKKEEPING_BYTES), stream, LARGEST);
          });
    }
    for (int i = 64; i < channels; i++) {
      int stream = i;
      send(
          client,
          out -> {
            emptyMessage(open(out, stream, "unread".repeat(20) + stream), stream);
            out.u8(FrameType.CLOSE).varint(stream);
          });
    }
    send(client, out -> open(out, 2 * channels, "beyond"));
    sendGoodMessage();
    Map<String, Long> figures = node.figures();
    assertThat(figures.get("violation")).isGreaterThan(60);
    assertThat(figures.get("heapMib")).isLessThan(64);
  }

  private static WireWriter open(WireWriter out, int stream, String channel) {
    return out.u8(FrameType.OPEN).varint(stream).u64(1).u8(0).text(channel);
  }

  private static void emptyMessage(WireWriter out, int stream) {
    out.u8(FrameType.MESSAGES).varint(stream).bytes(new byte[3]).u16(1).varint(0);
  }

  private static void fragment(WireWriter out, int stream, long size) {
    out.u8(FrameType.FRAGMENT)
        .varint(stream)
        .bytes(new byte[3])
        .varint(size)
        .varint(0)
        .u16(1)
        .u8(0);
  }

  private FloodClient connect(FloodClient client, String name) throws Exception {
    client.dial(name);
    for (int tries = 1; !client.isWelcomed(); tries++) {
      assertThat(tries).isLessThan(100_000);
      if (tries % 16 == 0) {
        client.send(client.hello());
      }
      sendGoodMessage();
    }
    return client;
  }

  private void send(FloodClient client, Consumer<WireWriter> frames) throws Exception {
    send(client, client.packet(frames));
  }

  private void send(FloodClient client, byte[] datagram) throws Exception {
    client.send(datagram);
    if (++sent % BATCH == 0) {
      sendGoodMessage();
    }
  }

  private void sendGoodMessage() throws Exception {
    good.send(SmallNode.NAME, SmallNode.CHANNEL, new byte[100]).get(30, TimeUnit.SECONDS);
    served++;
  }
}
