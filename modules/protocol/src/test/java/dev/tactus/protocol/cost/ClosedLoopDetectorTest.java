package dev.tactus.protocol.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ClosedLoopDetectorTest {
  private final ClosedLoopDetector detector = new ClosedLoopDetector();

  @Test
  void threeSendsInARowThatTheUserWaitsForAreALoop() {
    for (int i = 1; i <= 3; i++) {
      assertThat(detector.isClosedLoop()).isFalse();
      detector.onFlush();
      detector.onSend(i * SECOND, true, 0);
      assertThat(detector.isAwaited()).isTrue();
    }
    assertThat(detector.isClosedLoop()).isTrue();
  }

  @Test
  void sendsThatFollowEachConfirmationAtOnceAreALoop() {
    sendAfterConfirmations(30_000);
    assertThat(detector.isClosedLoop()).isTrue();
  }

  @Test
  void sendsAtUnrelatedTimesAreNone() {
    sendAfterConfirmations(10 * MILLISECOND);
    assertThat(detector.isAwaited()).isFalse();
  }

  @Test
  void aSendWhileAnotherIsUnackedEndsTheLoop() {
    sendAfterConfirmations(30_000);
    detector.onSend(SECOND, false, 0.05);
    assertThat(detector.isClosedLoop()).isFalse();
  }

  private void sendAfterConfirmations(long reactionNs) {
    detector.onSend(0, true, 0.05);
    for (int i = 1; i <= 20; i++) {
      long nowNs = 20L * i * MILLISECOND;
      detector.onConfirmed(nowNs - reactionNs);
      detector.onSend(nowNs, true, 0.05);
    }
  }
}
