package dev.tactus.sim.links;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.sim.cost.GridRun;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LinkGridTest {
  /** The step shares no factor with the grid's dimensions, so the sample meets each value. */
  static List<LinkCase> sample() {
    return GridRun.sample(LinkGrid.cells(), 47, TransferFixture.SEED);
  }

  @Test
  void aLoneSenderThatOverflowsAShallowQueueByItsOwnProbeKeepsItsRate() {
    LinkCase cell = new LinkCase(LinkSpec.shallow(100e6, 60, 0), 0.9, 20_000, Prices.BALANCED);

    assertThat(cell.run(true, 3000, TransferFixture.SEED).reading().meanWaitMs()).isLessThan(60);
  }

  @ParameterizedTest
  @MethodSource("sample")
  void redundancyDoesNoHarmAndTheCostIsPredicted(LinkCase cell) {
    LinkGrid.Comparison comparison = LinkGrid.compare(cell, TransferFixture.SEED);

    assertThat(comparison.holds()).as("seed %d: %s", TransferFixture.SEED, comparison).isTrue();
  }
}
