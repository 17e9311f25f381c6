package dev.tactus.cli.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.tactus.model.HeartbeatCost;
import dev.tactus.model.Prices;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Compares the ledger with what a relay sees. The slow tests measure real delays, and need an idle
 * machine.
 */
class LedgerAccuracyTest extends ProcessTestBase {
  @Test
  void theLedgerCountsTheDatagramsAndBytesThatTheRelayCounts() throws Exception {
    Path report = folder.resolve("report.json");
    RecordingRelay relay = relay(listen(), "loss=10%");

    send(relay, "--report", report).write(numbered("x".repeat(200), 300)).endInput().succeeds();

    assertSameCounts(json(report).at("/peers/b"), relay);
  }

  /**
   * Its short form is {@link #theLedgerCountsTheDatagramsAndBytesThatTheRelayCounts}. Its twin in
   * virtual time is {@code AutoTest.keepsALedgerThatAgreesWithWhatIsMeasuredFromOutside}.
   */
  @Test
  @Tag("slow")
  void theLedgerCountsWhatTheRelayCountsAndEstimatesTheLink() throws Exception {
    Path report = folder.resolve("report.json");
    CommandProcess listener = listen();
    RecordingRelay relay = relay(listener, "loss=10%,delay=15ms");
    CommandProcess sender = send(relay, "--report", report).write("first\n");
    listener.awaitLines(1);

    long[] writtenNs = pace(sender, numbered("message ", 3000), 200);
    sender.endInput().succeeds();

    JsonNode ledger = json(report).at("/peers/b");
    listener.terminate();
    List<CommandProcess.Line> lines = listener.timedLines();
    double waitMs =
        IntStream.range(0, 3000)
            .mapToDouble(i -> (lines.get(i + 1).atNs() - writtenNs[i]) / 1e6)
            .average()
            .orElseThrow();
    List<RecordingRelay.Captured> seen = relay.fromSender();
    show(
        "relay: %d datagrams, loss %.3f out and %.3f in, mean wait %.2f ms; ledger: %s",
        seen.size(), loss(seen), loss(relay.fromListener()), waitMs, ledger);
    assertSameCounts(ledger, relay);
    assertThat(ledger.get("lossOut").asDouble()).isCloseTo(loss(seen), withinPercentage(25));
    assertThat(ledger.get("lossIn").asDouble())
        .isCloseTo(loss(relay.fromListener()), withinPercentage(25));
    assertThat(ledger.get("oneWayDelayMs").asDouble()).isCloseTo(15, withinPercentage(25));
    assertThat(ledger.get("meanWaitMs").asDouble()).isCloseTo(waitMs, withinPercentage(25));
  }

  /**
   * Its twin in virtual time is {@code
   * PaperProtocolsTest.tunesThePeriodToNearItsBestAndThePeerBeatsAtIt}.
   */
  @ParameterizedTest
  @Tag("slow")
  @ValueSource(doubles = {0.003, 0.3})
  void theTunedPeriodCostsLittleMoreThanTheBestAndThePeerBeatsAtIt(double perWaitMs)
      throws Exception {
    Path report = folder.resolve("report.json");
    String flags = "--strategy heartbeat --c-byte 0 --c-wait " + perWaitMs;
    CommandProcess listener = listen(flags);
    RecordingRelay relay = relay(listener, "loss=5%,delay=10ms");
    CommandProcess sender = send(relay, flags, "--report", report);
    await().until(() -> !relay.fromSender().isEmpty());

    pace(sender, numbered("message ", 75), 5);
    long endNs = System.nanoTime();
    sender.terminate();

    double periodMs = json(report).at("/peers/b/requestedHeartbeatMs").asDouble();
    HeartbeatCost cost = new HeartbeatCost(10, 0.05, 0.005, new Prices(1, 0, perWaitMs));
    long bestMs = cost.bestPeriod(1, 60_000);
    double ratio = cost.at(periodMs) / cost.at(bestMs);
    double beatMs =
        longestUsualGapMs(relay.fromListener(), endNs - TimeUnit.SECONDS.toNanos(4), endNs);
    show(
        "c-wait %s: asked for %.0f ms, best %d ms, cost ratio %.3f, seen %.0f ms",
        perWaitMs, periodMs, bestMs, ratio, beatMs);
    assertThat(ratio).isLessThanOrEqualTo(1.1);
    assertThat(beatMs).isCloseTo(periodMs, withinPercentage(15));
  }

  private static void assertSameCounts(JsonNode ledger, RecordingRelay relay) {
    await().until(() -> relay.fromSender().size() >= ledger.get("datagramsSent").asInt());
    List<RecordingRelay.Captured> seen = relay.fromSender();
    assertThat(ledger.get("datagramsSent").asInt()).isEqualTo(seen.size());
    assertThat(ledger.get("bytesSent").asInt())
        .isEqualTo(seen.stream().mapToInt(d -> d.bytes().length).sum());
  }

  private static double loss(List<RecordingRelay.Captured> seen) {
    return seen.stream().filter(RecordingRelay.Captured::lost).count() / (double) seen.size();
  }

  /** Acks fall between beats and split their gaps, so the period is among the longer gaps. */
  private static double longestUsualGapMs(
      List<RecordingRelay.Captured> seen, long fromNs, long toNs) {
    long[] atNs =
        seen.stream()
            .mapToLong(RecordingRelay.Captured::atNs)
            .filter(t -> t >= fromNs && t <= toNs)
            .toArray();
    double[] gapsMs =
        IntStream.range(1, atNs.length)
            .mapToDouble(i -> (atNs[i] - atNs[i - 1]) / 1e6)
            .sorted()
            .toArray();
    return gapsMs[gapsMs.length * 3 / 4];
  }
}
