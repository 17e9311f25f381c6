package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class RobustnessTest {
  private static final Situation MORTAL =
      new Situation(
          new Conditions(5, 0.1, new Lifetime(0, 0.01), new Lifetime(0, 0.02)),
          0.01,
          new Prices(1, 0, 0.5));

  @Test
  void findsThePricesAtWhichAnotherProtocolTakesOver() {
    Expectation heartbeat = new Invocation(Protocol.HEARTBEAT, MORTAL.conditions(), 3).exact();
    Expectation sender = new Invocation(Protocol.SENDER, MORTAL.conditions(), 3).exact();
    Expectation nothing = new Invocation(Protocol.TRIVIAL, MORTAL.conditions(), 3).exact();

    Robustness.Range range = Robustness.ofProtocol(MORTAL, 3).holds(Input.WAIT_PRICE, 0);

    assertThat(MORTAL.cheapestProtocol(3)).isEqualTo(Protocol.HEARTBEAT);
    assertThat(range.low()).isCloseTo(breakEven(heartbeat, nothing), withinPercentage(1e-6));
    assertThat(range.high()).isCloseTo(breakEven(sender, heartbeat), withinPercentage(1e-6));
  }

  @ParameterizedTest
  @EnumSource(names = {"DELAY", "LOSS_RATE", "SEND_RATE", "SEND_PRICE", "WAIT_PRICE"})
  void theBestPeriodChangesJustOutsideItsRange(Input input) {
    Robustness.Range range = Robustness.ofPeriod(MORTAL).holds(input, 0);
    long best = MORTAL.bestPeriod();

    assertThat(input.in(MORTAL)).isBetween(range.low(), range.high());
    assertThat(input.change(MORTAL, range.high() * 0.9999).bestPeriod()).isEqualTo(best);
    assertThat(input.change(MORTAL, range.high() * 1.0001).bestPeriod()).isNotEqualTo(best);
    assertThat(input.change(MORTAL, range.low() * 1.0001).bestPeriod()).isEqualTo(best);
    if (range.low() > 0) {
      assertThat(input.change(MORTAL, range.low() * 0.9999).bestPeriod()).isNotEqualTo(best);
    }
  }

  @Test
  void aToleranceWidensTheRangeToWhereTheRegretReachesIt() {
    Robustness period = Robustness.ofPeriod(MORTAL);

    Robustness.Range range = period.holds(Input.SEND_RATE, 0.05);

    assertThat(period.regret(Input.SEND_RATE, 0.01)).isZero();
    assertThat(period.regret(Input.SEND_RATE, range.low())).isCloseTo(0.05, within(1e-6));
    assertThat(period.regret(Input.SEND_RATE, range.high())).isCloseTo(0.05, within(1e-6));
  }

  @Test
  void theSenderProtocolBearsNoDoubtThatTheReceiverLives() {
    var sure = new Lifetime(1, 1e-9);
    Robustness protocol =
        Robustness.ofProtocol(
            new Situation(new Conditions(5, 0.1, sure, sure), 1, Prices.BALANCED), 10);

    assertThat(protocol.holds(Input.RECEIVER_NEVER_CRASHES, 0))
        .isEqualTo(new Robustness.Range(1, 1));
    assertThat(protocol.regret(Input.RECEIVER_NEVER_CRASHES, 0.99)).isInfinite();
    assertThat(protocol.holds(Input.SEND_RATE, 0))
        .isEqualTo(new Robustness.Range(0, Double.POSITIVE_INFINITY));
  }

  private static double breakEven(Expectation quick, Expectation frugal) {
    return (quick.sends() - frugal.sends()) / (frugal.waiting() - quick.waiting());
  }
}
