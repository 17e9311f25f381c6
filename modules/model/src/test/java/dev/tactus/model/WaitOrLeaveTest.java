package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import dev.tactus.model.WaitOrLeave.Arrival;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class WaitOrLeaveTest {
  private static final List<Arrival> BOB =
      List.of(new Arrival(60, 0.1), new Arrival(5, 0.5), new Arrival(15, 0.3));

  @Test
  void waitsWhileTheNextChanceIsWorthItsCost() {
    WaitOrLeave.Choice best = new WaitOrLeave(BOB, 40, 1).best();

    assertThat(best.leaveAt()).isEqualTo(15);
    assertThat(best.utility()).isCloseTo(0.5 * 35 + 0.3 * 25 - 0.2 * 15, within(1e-12));
    assertThat(best.chanceOfAnswer()).isCloseTo(0.8, within(1e-12));
  }

  @Test
  void leavesAtOnceForASmallBenefitAndStaysToTheLastForALargeOne() {
    assertThat(new WaitOrLeave(BOB, 5, 1).best()).isEqualTo(new WaitOrLeave.Choice(0, 0, 0));
    assertThat(new WaitOrLeave(BOB, 1000, 1).best().leaveAt()).isEqualTo(60);
  }

  @Test
  void aReservationThatLapsesOrGrowingFrustrationEndsTheWaitSooner() {
    assertThat(new WaitOrLeave(BOB, time -> time <= 30 ? 1000 : 10, time -> time).best().leaveAt())
        .isEqualTo(15);
    assertThat(new WaitOrLeave(BOB, time -> 1000, time -> Math.pow(2, time)).best().leaveAt())
        .isEqualTo(5);
  }

  @Test
  void noOtherTimeIsBetter() {
    SplittableRandom random = ModelSeeds.random();
    for (int i = 0; i < 200; i++) {
      List<Arrival> arrivals =
          Stream.generate(() -> new Arrival(random.nextInt(30), random.nextDouble(0.1)))
              .limit(10)
              .toList();
      var problem = new WaitOrLeave(arrivals, random.nextDouble(100), 1);
      WaitOrLeave.Choice best = problem.best();

      assertThat(problem.leaveAt(best.leaveAt())).isEqualTo(best);
      for (double time = 0; time < 35; time += 0.5) {
        assertThat(problem.leaveAt(time).utility()).isLessThanOrEqualTo(best.utility());
      }
    }
  }

  @Test
  void refusesChancesThatAddUpToMoreThanOne() {
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> new WaitOrLeave(List.of(new Arrival(1, 0.75), new Arrival(2, 0.75)), 1, 1))
        .withMessageContaining("1.5");
  }
}
