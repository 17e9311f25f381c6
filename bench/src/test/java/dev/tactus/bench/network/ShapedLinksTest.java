package dev.tactus.bench.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nobody listens, so each datagram that gets through is answered by an error that quotes it. */
class ShapedLinksTest {
  private static final int DATAGRAM = 32;
  private static final int ERROR = 28 + DATAGRAM;

  private ShapedLinks links;

  @BeforeEach
  void build(@TempDir Path scratch) throws IOException {
    try {
      links = new ShapedLinks(Path.of(System.getProperty("tactus.root"), "bench/link"), scratch);
    } catch (IOException e) {
      assumeTrue("true".equals(System.getenv("CI")), e.getMessage());
      throw e;
    }
  }

  @AfterEach
  void remove() throws IOException {
    if (links != null) {
      links.close();
    }
  }

  @Test
  void aFullQueueAndLossDropPacketsThatStillCount() throws IOException {
    double secondsForThree = 3.5 * DATAGRAM * Byte.SIZE;
    links.shape(0, new LinkShape(1, 0, 0, secondsForThree), 1);
    links.shape(1, new LinkShape(1e6, 0, 1, 1), 1);
    links.shape(2, LinkShape.UNSHAPED, 1);
    send(0, 5);
    send(1, 5);
    awaitPackets(0, 5, 0);
    awaitPackets(1, 5, 0);

    links.shape(0, LinkShape.UNSHAPED, 1);
    links.shape(1, LinkShape.UNSHAPED, 1);
    send(2, 1);

    awaitPackets(2, 1, 1);
    awaitPackets(0, 5, 3);
    awaitPackets(1, 5, 0);
  }

  @Test
  void aPacketTakesItsTimeAtTheRateAndThenTheDelay() throws IOException {
    links.shape(0, new LinkShape(DATAGRAM * Byte.SIZE / 0.3, 400, 0, 10), 1);
    long startNs = System.nanoTime();

    send(0, 2);

    awaitPackets(0, 2, 2);
    assertThat(Duration.ofNanos(System.nanoTime() - startNs))
        .isGreaterThanOrEqualTo(Duration.ofMillis(2 * 300 + 400));
  }

  private void awaitPackets(int lane, long out, long back) {
    ShapedLinks.Offered expected =
        new ShapedLinks.Offered(
            new IpTraffic(out, out * DATAGRAM), new IpTraffic(back, back * ERROR));
    Awaitility.await()
        .atMost(Duration.ofSeconds(20))
        .untilAsserted(() -> assertThat(links.offered(lane)).isEqualTo(expected));
  }

  private void send(int lane, int datagrams) throws IOException {
    String one = "printf ping >/dev/udp/" + links.host(Side.RECEIVER, lane) + "/9;";
    List<String> command = new ArrayList<>(links.commandPrefix(Side.SENDER));
    command.addAll(List.of("bash", "-c", one.repeat(datagrams)));
    ExternalCommand.run(command, "");
  }
}
