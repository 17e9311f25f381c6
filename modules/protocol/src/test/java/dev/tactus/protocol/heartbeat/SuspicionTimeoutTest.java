package dev.tactus.protocol.heartbeat;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.protocol.api.Time;
import org.junit.jupiter.api.Test;

class SuspicionTimeoutTest {
  private static final long DETECT_WITHIN_NS = 5 * SECOND;
  private static final long PERIOD_NS = 100 * MILLISECOND;

  private final SuspicionTimeout timeout = new SuspicionTimeout(DETECT_WITHIN_NS);

  @Test
  void anUnknownLinkGetsTheWholeDetectionTime() {
    assertThat(timeout.timeoutNs(PERIOD_NS)).isEqualTo(DETECT_WITHIN_NS);
  }

  @Test
  void anHourOfPunctualHeartbeatsGivesTheFormulaAtItsPriors() {
    punctualForAnHour();
    double overrunRate = Math.pow(250, 4) / 3_600_000;
    double crashRate = 1.0 / (25 * 3_600_000);
    double expectedMs = Math.pow(4 * overrunRate * 5000 / crashRate, 0.2);
    assertThat(Time.toMs(timeout.timeoutNs(PERIOD_NS) - PERIOD_NS))
        .isCloseTo(expectedMs, withinPercentage(1));
  }

  @Test
  void lateHeartbeatsLengthenItUpToTheDetectionTime() {
    punctualForAnHour();
    long beforeNs = timeout.timeoutNs(PERIOD_NS);
    timeout.onSilenceEnded(PERIOD_NS + 500 * MILLISECOND, PERIOD_NS);
    assertThat(timeout.timeoutNs(PERIOD_NS)).isGreaterThan(beforeNs).isLessThan(DETECT_WITHIN_NS);
    timeout.onSilenceEnded(60 * SECOND, PERIOD_NS);
    assertThat(timeout.timeoutNs(PERIOD_NS)).isEqualTo(DETECT_WITHIN_NS);
  }

  @Test
  void aPeerThatOftenCrashesIsSuspectedSooner() {
    punctualForAnHour();
    long beforeNs = timeout.timeoutNs(PERIOD_NS);
    for (int i = 0; i < 50; i++) {
      timeout.onRestart();
    }
    punctualForAnHour();
    assertThat(timeout.timeoutNs(PERIOD_NS)).isLessThan(beforeNs * 6 / 10);
  }

  private void punctualForAnHour() {
    for (int i = 0; i < 36_000; i++) {
      timeout.onSilenceEnded(PERIOD_NS, PERIOD_NS);
    }
  }
}
