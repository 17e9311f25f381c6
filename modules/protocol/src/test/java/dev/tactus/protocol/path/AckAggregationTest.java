package dev.tactus.protocol.path;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AckAggregationTest {
  /** 1,000 bytes a millisecond. */
  private static final double RATE = 0.001;

  private final AckAggregation aggregation = new AckAggregation();

  @Test
  void evenAcksRunAheadByOnePacket() {
    ackInBatches(1, 1 << 20);
    assertThat(aggregation.extraBytes()).isEqualTo(1000);
  }

  @Test
  void batchedAcksRunAheadByOneBatch() {
    ackInBatches(30, 1 << 20);
    assertThat(aggregation.extraBytes()).isEqualTo(30_000);
  }

  @Test
  void itIsAtMostTheWindow() {
    ackInBatches(30, 12_000);
    assertThat(aggregation.extraBytes()).isEqualTo(12_000);
  }

  @Test
  void itIsForgottenAfterTenRounds() {
    ackInBatches(30, 1 << 20);
    for (int i = 0; i < 10; i++) {
      assertThat(aggregation.extraBytes()).isPositive();
      aggregation.endRound();
    }
    assertThat(aggregation.extraBytes()).isZero();
  }

  private void ackInBatches(int packets, long window) {
    for (int i = 0; i < 10 * packets; i++) {
      aggregation.onAck((1L + i / packets) * packets * MILLISECOND, 1000, RATE, window);
    }
  }
}
