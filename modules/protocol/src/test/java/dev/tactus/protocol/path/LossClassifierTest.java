package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class LossClassifierTest {
  private final LossClassifier loss = new LossClassifier();

  @Test
  void lossAtALowRateIsRandomLoss() {
    for (int i = 0; i < 20; i++) {
      loss.onLowRate(round(100, 10), false);
    }
    assertThat(loss.randomLoss()).isCloseTo(0.1, within(0.01));
  }

  @Test
  void lossBehindAQueueIsNotRandomLoss() {
    for (int i = 0; i < 20; i++) {
      loss.onLowRate(round(100, 10), true);
    }
    assertThat(loss.randomLoss()).isZero();
  }

  @Test
  void lossFollowsTheRateIfSendingMoreDeliversNoMore() {
    assertThat(loss.followsRate(round(500, 0))).isFalse();
    assertThat(loss.followsRate(round(1000, 500))).isTrue();
  }

  @Test
  void theSameShareOfLossAtAHigherRateDoesNotFollowIt() {
    loss.followsRate(round(500, 150));
    assertThat(loss.followsRate(round(1000, 300))).isFalse();
  }

  @Test
  void overflowIsLossWellAboveThatOfRoundsWithoutAQueue() {
    for (int i = 0; i < 20; i++) {
      loss.onUnqueued(round(100, 5));
    }
    assertThat(loss.exceedsUnqueued(round(100, 8))).isFalse();
    assertThat(loss.exceedsUnqueued(round(100, 25))).isTrue();
  }

  private static Round.Totals round(int packets, int lost) {
    return new Round.Totals(packets, lost, 1000L * packets, SECOND);
  }
}
