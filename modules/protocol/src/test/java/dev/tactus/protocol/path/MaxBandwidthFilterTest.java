package dev.tactus.protocol.path;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MaxBandwidthFilterTest {
  private final MaxBandwidthFilter filter = new MaxBandwidthFilter();

  @Test
  void theHighestSampleHoldsForTenRounds() {
    filter.sample(5);
    for (int i = 0; i < 10; i++) {
      assertThat(filter.rate()).isEqualTo(5);
      filter.age();
      filter.sample(2);
    }
    assertThat(filter.rate()).isEqualTo(2);
  }

  @Test
  void aLimitCapsBurstsAndRisesSlowlyAtFirst() {
    filter.limitTo(2);
    filter.sample(50);
    assertThat(filter.rate()).isEqualTo(2);
    for (int i = 0; i < 5; i++) {
      filter.relax();
    }
    assertThat(filter.rate()).isGreaterThan(2).isLessThan(2.1);
    filter.lift();
    assertThat(filter.rate()).isEqualTo(50);
  }

  @Test
  void aLimitThatShowsAgainIsHeldBeforeItRises() {
    filter.limitTo(2);
    filter.limitTo(2);
    filter.sample(50);
    for (int i = 0; i < 10; i++) {
      filter.relax();
    }
    assertThat(filter.rate()).isEqualTo(2);
  }
}
