package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Faults;
import dev.tactus.model.LoneMessage;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Measures auto's cost from outside. Delays are real, so this needs an idle machine. Its twin in
 * virtual time is {@code AutoTest.staysWithinItsMultipleOfTheLoneMessageFloor}.
 */
@Tag("slow")
class LeastCostTest extends ProcessTestBase {
  private static final int PER_SECOND = 20;
  private static final int WARM_UP = 6 * PER_SECOND;
  private static final int MESSAGES = WARM_UP + 20 * PER_SECOND;

  /** Where waiting is cheap, messages share datagrams and cost about half of the floor. */
  @ParameterizedTest
  @CsvSource({"0.2, 10, 1.1", "0.05, 0.01, 0.53"})
  void autoStaysWithinItsMultipleOfTheLoneMessageFloor(
      double loss, double perWaitMs, double maxRatio) throws Exception {
    double delayMs = bareDelayMs();
    String flags = "--c-send 1 --c-byte 0 --c-wait " + perWaitMs;
    CommandProcess listener = listen(flags);
    RecordingRelay relay = relay(listener, "delay=10ms,loss=" + loss);
    CommandProcess sender = send(relay, flags);
    await().until(() -> !relay.fromSender().isEmpty());

    long[] writtenNs = pace(sender, numbered("message ", MESSAGES + 1), PER_SECOND);
    sender.endInput().succeeds();
    listener.terminate();

    List<CommandProcess.Line> lines = listener.timedLines();
    double waitMs =
        IntStream.range(WARM_UP, MESSAGES)
            .mapToDouble(i -> (lines.get(i).atNs() - writtenNs[i]) / 1e6)
            .sum();
    long datagrams =
        Stream.concat(relay.fromSender().stream(), relay.fromListener().stream())
            .filter(seen -> seen.atNs() >= writtenNs[WARM_UP] && seen.atNs() < writtenNs[MESSAGES])
            .count();
    Prices prices = new Prices(1, 0, perWaitMs);
    double cost = prices.bill(datagrams, 0, waitMs) / (MESSAGES - WARM_UP);
    double floor = LoneMessage.floor(delayMs, loss, prices);
    show(
        "loss %s, c-wait %s: cost %.3f, floor %.3f at %.2f ms, ratio %.3f",
        loss, perWaitMs, cost, floor, delayMs, cost / floor);
    assertThat(cost).isLessThanOrEqualTo(maxRatio * floor);
  }

  /** The mean delay of a bare datagram through such a relay, at the same pace. */
  private static double bareDelayMs() throws IOException {
    try (DatagramSocket far = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
        DatagramSocket near = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
        RecordingRelay relay = new RecordingRelay(far.getLocalPort(), Faults.parse("delay=10ms"))) {
      far.setSoTimeout(5000);
      var front =
          new InetSocketAddress("127.0.0.1", Integer.parseInt(relay.address().split(":")[1]));
      double[] delaysMs = new double[3 * PER_SECOND];
      for (int i = 0; i < delaysMs.length; i++) {
        long startNs = System.nanoTime();
        near.send(new DatagramPacket(new byte[32], 32, front));
        far.receive(new DatagramPacket(new byte[32], 32));
        delaysMs[i] = (System.nanoTime() - startNs) / 1e6;
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(40));
      }
      return Arrays.stream(delaysMs).skip(PER_SECOND).average().orElseThrow();
    }
  }
}
