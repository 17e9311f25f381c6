package dev.tactus.sim.links;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinkGridTest {
  /** The step shares no factor with the grid's dimensions, so the sample meets each value. */
  static List<LinkCell> sample() {
    return LinkGrid.sample(47, Transfer.SEED);
  }

  @ParameterizedTest
  @MethodSource("sample")
  void redundancyDoesNoHarmAndTheCostIsPredicted(LinkCell cell) {
    LinkGrid.Verdict verdict = LinkGrid.judge(cell, Transfer.SEED);

    assertThat(verdict.holds()).as("seed %d: %s", Transfer.SEED, verdict).isTrue();
  }
}
