package dev.tactus.protocol.api;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class FairShareTest {
  @Test
  void aPartyGetsItsFractionOfWhatTheOthersLeave() {
    assertThat(FairShare.HALF.of(1000, 0)).isEqualTo(500);
    assertThat(FairShare.HALF.of(1000, 399)).isEqualTo(300);
    assertThat(FairShare.SEVEN_EIGHTHS.of(1000, 200)).isEqualTo(700);
    assertThat(FairShare.HALF.of(1000, 1200)).isNegative();
  }

  @Test
  void partiesThatEachFillTheirShareStillLeaveRoomForTheNext() {
    for (FairShare rule : FairShare.values()) {
      long held = 0;
      for (int party = 0; party < 8; party++) {
        long share = rule.of(1 << 30, held);
        assertThat(share).isPositive();
        held += share;
      }
      assertThat(held).isLessThan(1 << 30);
    }
  }
}
