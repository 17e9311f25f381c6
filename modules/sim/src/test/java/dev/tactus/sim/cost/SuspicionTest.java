package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import dev.tactus.faults.Trace;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.heartbeat.FailureDetector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SuspicionTest {
  private static final int PHI_WINDOW = 1000;

  /**
   * All three detectors see the same heartbeats, so ours goes without its direct checks. The other
   * two are set to our mean time to detection.
   */
  @ParameterizedTest
  @ValueSource(strings = {"s2w_n8_v30_run02.txt", "w2s_n78_v30_run01.txt"})
  void suspectsNoMoreOftenThanPhiAccrualOrATimeoutOnA5gTrace(String name) throws IOException {
    Path file = Path.of(System.getProperty("tactus.data"), "traces", name);
    assumeTrue(Files.exists(file), "the 5G traces are not at " + file);
    Trace trace = Trace.read(file);

    for (int periodMs : new int[] {50, 100, 200}) {
      long[] arrivals = arrivals(trace, periodMs * MILLISECOND);
      for (int detectMs : new int[] {500, 1000, 2000, 5000}) {
        double[] ours = ourLimits(arrivals, periodMs * MILLISECOND, detectMs * MILLISECOND);
        double detectionNs = mean(ours);
        double[] timeout = new double[ours.length];
        Arrays.fill(timeout, detectionNs);
        long byOurs = falseSuspicions(arrivals, ours);
        long byPhi =
            falseSuspicions(arrivals, phiLimits(arrivals, periodMs * MILLISECOND, detectionNs));
        long byTimeout = falseSuspicions(arrivals, timeout);
        String line =
            "%s, period %d ms, detection %.0f ms: ours %d, phi %d, timeout %d"
                .formatted(name, periodMs, detectionNs / MILLISECOND, byOurs, byPhi, byTimeout);
        System.out.println(line);
        assertThat(byOurs).as(line).isLessThanOrEqualTo(Math.min(byPhi, byTimeout));
      }
    }
  }

  @Test
  void suspectsSoonerOnALinkThatHasNeverFaltered() {
    double steadyMs = detectionMs(false);
    double falteringMs = detectionMs(true);

    assertThat(steadyMs).isBetween(1000.0, 2000.0);
    assertThat(falteringMs).isBetween(4800.0, 5020.0);
  }

  @Test
  void suspectsNobodyInHoursOfThirtyPercentLoss() {
    HostPair pair = HostPair.of("delay=10ms,loss=30%", Prices.BALANCED);
    pair.world().runFor(3 * 3600 * SECOND);

    assertThat(pair.a().peerChanges()).extracting("event").containsExactly(PeerEvent.UP);
  }

  @Test
  void aStarvedProcessStillSuspectsADeadPeer() {
    HostPair pair = HostPair.of("delay=10ms", Prices.BALANCED);
    pair.flow().poisson(40);
    pair.world().runFor(5 * SECOND);
    pair.b().crash();
    for (int i = 0; i < 15; i++) {
      pair.world().runFor(400 * MILLISECOND);
      pair.a().pause();
      pair.world().runFor(600 * MILLISECOND);
      pair.a().resume();
    }

    assertThat(pair.a().peerChanges())
        .extracting("event")
        .containsExactly(PeerEvent.UP, PeerEvent.SUSPECTED);
  }

  private static double detectionMs(boolean falters) {
    HostPair pair =
        HostPair.of(
            "delay=10ms",
            HostPair.settings("a", Prices.BALANCED, StrategyKind.AUTO, 100 * MILLISECOND),
            HostPair.settings("b", Prices.BALANCED, StrategyKind.AUTO, 0));
    pair.world().runFor(900 * SECOND);
    if (falters) {
      pair.world().partition(pair.a(), pair.b());
      pair.world().runFor(1500 * MILLISECOND);
      pair.world().heal(pair.a(), pair.b());
    }
    pair.world().runFor(10 * SECOND);
    pair.b().crash();
    long crashedNs = pair.world().nowNs();
    pair.world().runUntil(() -> pair.report().state() == PeerState.SUSPECTED, 10 * SECOND);
    return Time.toMs(pair.world().nowNs() - crashedNs);
  }

  private static long[] arrivals(Trace trace, long periodNs) {
    FaultyLink link = new FaultyLink(Faults.NONE.withTrace(trace));
    LongStream.Builder arrivals = LongStream.builder();
    for (long sentNs = 0; sentNs < trace.duration().toNanos(); sentNs += periodNs) {
      Fate fate = link.send(sentNs, 20);
      if (fate.copies() > 0) {
        arrivals.add(fate.arrivalNs(0));
      }
    }
    return arrivals.build().toArray();
  }

  /** Returns, for each arrival, the silence after it that would be suspected. */
  private static double[] ourLimits(long[] arrivals, long periodNs, long detectWithinNs) {
    FailureDetector liveness = new FailureDetector(0, detectWithinNs);
    liveness.setExpectedPeriod(periodNs);
    return Arrays.stream(arrivals)
        .mapToDouble(
            arrivalNs -> {
              liveness.onHeard(arrivalNs);
              return liveness.suspectAtNs() - arrivalNs;
            })
        .toArray();
  }

  /**
   * A level of phi is so many deviations above the mean of the recent gaps (Hayashibara et al.).
   */
  private static double[] phiLimits(long[] arrivals, long periodNs, double detectionNs) {
    double[] means = new double[arrivals.length];
    double[] deviations = new double[arrivals.length];
    for (int i = 0; i < arrivals.length; i++) {
      double[] gaps =
          IntStream.rangeClosed(Math.max(0, i - PHI_WINDOW + 1), i)
              .mapToDouble(k -> k == 0 ? periodNs : arrivals[k] - arrivals[k - 1])
              .toArray();
      double meanGap = mean(gaps);
      double variance =
          mean(Arrays.stream(gaps).map(gap -> (gap - meanGap) * (gap - meanGap)).toArray());
      means[i] = meanGap;
      deviations[i] = Math.max(Math.sqrt(variance), periodNs / 10.0);
    }
    double level = (detectionNs - mean(means)) / mean(deviations);
    return IntStream.range(0, means.length)
        .mapToDouble(i -> means[i] + level * deviations[i])
        .toArray();
  }

  private static long falseSuspicions(long[] arrivals, double[] limitsNs) {
    return IntStream.range(1, arrivals.length)
        .filter(i -> arrivals[i] - arrivals[i - 1] > limitsNs[i - 1])
        .count();
  }

  private static double mean(double[] values) {
    return Arrays.stream(values).average().orElseThrow();
  }
}
