package dev.tactus.bench.links;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.bench.link.Shape;
import dev.tactus.bench.load.Clock;
import dev.tactus.model.Prices;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class LoadTest {
  private static final int RUN = Integer.getInteger("tactus.seed", 1);

  /** A message and its headers take 10 ms, so 50 a second fill half of the link. */
  private static final NamedLink HALF_FULL =
      new NamedLink("half-full", new Shape(800e3, 20, 0.1, 1), 50, 940, Prices.BALANCED);

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + RUN + " (set another with -Dtactus.seed=N)");
  }

  @Test
  void theLosslessWaitIsThatOfAQueueWithPoissonArrivals() {
    Load load = Load.draw(HALF_FULL, RUN, 200, 4000);

    // By Pollaczek and Khinchine, a half-full M/D/1 queue adds half a service time.
    assertThat(load.lossless().meanNs() / Clock.MS).isCloseTo(20 + 10 + 5, withinPercentage(1));
    assertThat(load.first()).isCloseTo(10_000, withinPercentage(5));
    assertThat(load.end() - load.first()).isCloseTo(200_000, withinPercentage(2));
    assertThat(load.schedule().messages()).isGreaterThan(load.end());
  }

  @Test
  void aRunHasTheSameMessagesEachTimeAndTheNextRunOthers() {
    long dueNs = Load.draw(HALF_FULL, RUN, 0, 10).schedule().dueNs(100);

    assertThat(Load.draw(HALF_FULL, RUN, 0, 10).schedule().dueNs(100)).isEqualTo(dueNs);
    assertThat(Load.draw(HALF_FULL, RUN + 1, 0, 10).schedule().dueNs(100)).isNotEqualTo(dueNs);
  }

  @Test
  void aTimeWithoutAMessageIsRefused() {
    assertThatThrownBy(() -> Load.draw(HALF_FULL, RUN, 1, 0)).hasMessageContaining("--seconds");
  }
}
