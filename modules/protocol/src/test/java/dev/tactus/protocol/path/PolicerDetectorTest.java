package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class PolicerDetectorTest {
  /** Each round sends 100 packets of 1,000 bytes in 100 ms. */
  private static final double SENDING_RATE = 0.001;

  private final LossClassifier loss = new LossClassifier();
  private final MaxBandwidthFilter bandwidth = new MaxBandwidthFilter();
  private final PolicerDetector policer = new PolicerDetector(loss, bandwidth);
  private long nowNs;

  @Test
  void theSameLossTwiceSetsALimitAtTheRateThatArrives() {
    start(0);
    rounds(3, 40);
    assertThat(bandwidth.isLimited()).isFalse();
    assertThat(bandwidth.rate()).isCloseTo(0.7 * SENDING_RATE, withinPercentage(1));
    rounds(3, 40);
    assertThat(bandwidth.isLimited()).isTrue();
    assertThat(bandwidth.rate()).isCloseTo(0.6 * SENDING_RATE, withinPercentage(1));
  }

  @Test
  void oneBurstOfLossChangesNothing() {
    start(0);
    rounds(1, 40);
    rounds(20, 0);
    assertThat(bandwidth.rate()).isEqualTo(SENDING_RATE);
  }

  @Test
  void lossThatSlowRoundsHaveTooIsNoPolicer() {
    start(20);
    rounds(20, 20);
    assertThat(bandwidth.rate()).isEqualTo(SENDING_RATE);
  }

  private void start(int lostAtLowRate) {
    bandwidth.sample(SENDING_RATE);
    for (int i = 0; i < 5; i++) {
      loss.onLowRate(round(lostAtLowRate).totals(), false);
    }
  }

  private void rounds(int count, int lost) {
    for (int i = 0; i < count; i++) {
      Round round = round(lost);
      policer.onRound(nowNs, round);
    }
  }

  private Round round(int lost) {
    Round round = new Round(nowNs, SENDING_RATE, BbrStateMachine.Phase.PROBE_BW_CRUISE);
    for (int i = 0; i < 100; i++) {
      round.onSent(1000, true);
      round.onResolved(i < lost ? SentPacket.State.LOST : SentPacket.State.ACKED);
    }
    nowNs += 100 * MILLISECOND;
    round.end(nowNs);
    return round;
  }
}
