package dev.tactus.bench.network;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LossyLinkTest {
  private static final int HEADERS = 28;

  @Test
  void countsEachLaneBothWaysBeforeLossAndLeavesNothingBehind(@TempDir Path scratch)
      throws IOException {
    Path namespace;
    try (LossyLink link = build(scratch)) {
      namespace = Path.of("/run/netns", link.commandPrefix(Side.SENDER).get(3));
      assertThat(namespace).exists();
      link.setLoss(100, 0);
      sendFourBytes(link, 0);
      sendFourBytes(link, 1);

      // Nobody listens, so a datagram that gets through is answered by an error that quotes it.
      IpTraffic datagram = new IpTraffic(1, HEADERS + 4);
      IpTraffic error = new IpTraffic(1, HEADERS + datagram.bytes());
      Awaitility.await()
          .atMost(Duration.ofSeconds(20))
          .untilAsserted(
              () -> assertThat(link.traffic()).startsWith(datagram, datagram.plus(error)));
    }
    assertThat(namespace).doesNotExist();
  }

  private static void sendFourBytes(LossyLink link, int lane) throws IOException {
    List<String> command = new ArrayList<>(link.commandPrefix(Side.SENDER));
    command.addAll(
        List.of("bash", "-c", "printf ping >/dev/udp/" + link.host(Side.RECEIVER, lane) + "/9"));
    ExternalCommand.run(command, "");
  }

  private static LossyLink build(Path scratch) throws IOException {
    try {
      return new LossyLink(Path.of(System.getProperty("tactus.root"), "bench/link"), scratch);
    } catch (IOException e) {
      assumeTrue("true".equals(System.getenv("CI")), e.getMessage());
      throw e;
    }
  }
}
