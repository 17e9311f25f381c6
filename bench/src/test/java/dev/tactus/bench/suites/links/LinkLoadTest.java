package dev.tactus.bench.suites.links;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.network.LinkShape;
import dev.tactus.model.Prices;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class LinkLoadTest {
  private static final int RUN = Integer.getInteger("tactus.seed", 1);

  /** A message and its headers take 10 ms, so 50 a second fill half of the link. */
  private static final LinkProfile HALF_FULL =
      new LinkProfile("half-full", new LinkShape(800e3, 20, 0.1, 1), 50, 940, Prices.BALANCED);

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + RUN + " (set another with -Dtactus.seed=N)");
  }

  @Test
  void theLosslessWaitIsThatOfAQueueWithPoissonArrivals() {
    LinkLoad load = LinkLoad.draw(HALF_FULL, RUN, 200, 4000);

    // By Pollaczek and Khinchine, a half-full M/D/1 queue adds half a service time.
    assertThat(load.lossless().meanNs() / BenchTime.MS).isCloseTo(20 + 10 + 5, withinPercentage(1));
    assertThat(load.first()).isCloseTo(10_000, withinPercentage(5));
    assertThat(load.end() - load.first()).isCloseTo(200_000, withinPercentage(2));
    assertThat(load.schedule().messages()).isGreaterThan(load.end());
  }

  @Test
  void aRunHasTheSameMessagesEachTimeAndTheNextRunOthers() {
    long dueNs = LinkLoad.draw(HALF_FULL, RUN, 0, 10).schedule().dueNs(100);

    assertThat(LinkLoad.draw(HALF_FULL, RUN, 0, 10).schedule().dueNs(100)).isEqualTo(dueNs);
    assertThat(LinkLoad.draw(HALF_FULL, RUN + 1, 0, 10).schedule().dueNs(100)).isNotEqualTo(dueNs);
  }

  @Test
  void aTimeWithoutAMessageIsRefused() {
    assertThatThrownBy(() -> LinkLoad.draw(HALF_FULL, RUN, 1, 0)).hasMessageContaining("--seconds");
  }
}
