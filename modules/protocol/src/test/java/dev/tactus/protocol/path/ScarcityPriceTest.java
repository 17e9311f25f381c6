package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class ScarcityPriceTest {
  private static final long ROUND_TRIP_NS = 80 * MILLISECOND;
  private static final long STEP_NS = 200 * MILLISECOND;

  private final ScarcityPrice scarcity = new ScarcityPrice(new SplittableRandom(1));
  private long nowNs;

  @Test
  void aPlainSenderPaysOnlyTheQueueAndOnlyWhileItStands() {
    for (int i = 0; i < 20; i++) {
      scarcity.onCongestion(nowNs += STEP_NS, 30 * MILLISECOND, ROUND_TRIP_NS);
    }

    assertThat(datagramPriceMs()).isCloseTo(30, withinPercentage(0.1));
    nowNs += 5 * SECOND;
    assertThat(datagramPriceMs()).isZero();
  }

  @Test
  void whileRedundancyGoesOnThePricePassesARoundTripWithinThreeSteps() {
    congestWithRedundancy(3);

    assertThat(datagramPriceMs()).isGreaterThan(80);
  }

  @Test
  void itFallsMoreSlowlyAfterEachRelapse() {
    congestWithRedundancy(1);
    long firstNs = timeToHalve();
    for (int relapse = 0; relapse < 2; relapse++) {
      nowNs += SECOND;
      congestWithRedundancy(1);
    }

    assertThat(timeToHalve()).isGreaterThan(3 * firstNs);
  }

  private void congestWithRedundancy(int steps) {
    for (int i = 0; i < steps; i++) {
      scarcity.onRedundancy(nowNs += STEP_NS);
      scarcity.onCongestion(nowNs, 0, ROUND_TRIP_NS);
    }
  }

  private long timeToHalve() {
    long startNs = nowNs;
    for (double half = datagramPriceMs() / 2; datagramPriceMs() > half; ) {
      nowNs += 10 * MILLISECOND;
    }
    return nowNs - startNs;
  }

  private double datagramPriceMs() {
    return scarcity.msPerByte(nowNs, 0) * scarcity.datagramBytes();
  }
}
