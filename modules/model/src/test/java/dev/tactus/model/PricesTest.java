package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import org.junit.jupiter.api.Test;

class PricesTest {
  private static final Prices SOME = new Prices(2, 3, 5);

  @Test
  void theBillIsEachPriceTimesItsAmount() {
    assertThat(SOME.bill(100, 10, 1)).isEqualTo(235);
    assertThat(List.of(SOME.perDatagram(), SOME.perByte(), SOME.perWaitMs()))
        .containsExactly(2.0, 3.0, 5.0);
  }

  @Test
  void aPresetIsFoundByItsNameInAnyCase() {
    assertThat(Prices.preset("Realtime")).isEqualTo(new Prices(1, 0.001, 10));
    assertThat(Prices.preset("balanced")).isEqualTo(new Prices(1, 0.001, 1));
    assertThat(Prices.preset("METERED")).isEqualTo(new Prices(1, 0.001, 0.01));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Prices.preset("cheap"))
        .withMessageContaining("'cheap'");
  }

  @Test
  void eachPriceChangesAloneAndTellsTwoPricesApart() {
    List<Prices> changed =
        List.of(SOME.withPerDatagram(7), SOME.withPerByte(7), SOME.withPerWaitMs(7));

    assertThat(changed)
        .containsExactly(new Prices(7, 3, 5), new Prices(2, 7, 5), new Prices(2, 3, 7))
        .doesNotContain(SOME);
    assertThat(changed).map(Prices::hashCode).doesNotHaveDuplicates();
    assertThat(new Prices(-0.0, 1, 1)).hasSameHashCodeAs(new Prices(0, 1, 1));
  }
}
