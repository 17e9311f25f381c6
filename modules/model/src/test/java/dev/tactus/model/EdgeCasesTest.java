package dev.tactus.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the formulas give at the ends of their ranges, and what they refuse beyond them. */
class EdgeCasesTest {
  private static final Prices PRICES = new Prices(1, 0, 3);
  private static final Conditions LINK = new Conditions(10, 0.1);
  private static final Situation SITUATION = new Situation(LINK, 0.01, PRICES);

  @Test
  void aLoneMessageCostsItsTripIfCopiesAreFreeAndNoEndIfNoneArrives() {
    assertThat(LoneMessage.floor(10, 0.5, new Prices(0, 0, 3))).isEqualTo(30);
    assertThat(LoneMessage.floor(10, 1, PRICES)).isInfinite();
  }

  @Test
  void withoutLossALoneMessageCostsItsTripACopyAndAnAck() {
    assertThat(LoneMessage.floor(10, 0, PRICES)).isCloseTo(32, withinPercentage(1e-9));
  }

  @Test
  void aPeriodJustLongEnoughToSaveATryIsFoundHoweverNarrowItsDip() {
    // A round trip of 1,000 rounds holds 7 tries from a period of 143 on.
    PeriodSearch search = new PeriodSearch(period -> period == 143 ? 1 : 2, 500);

    assertThat(search.bestAround(10)).isEqualTo(143);
  }

  @Test
  void waitingThatGainsNothingIsNotDone() {
    WaitOrLeave even = new WaitOrLeave(List.of(new WaitOrLeave.Arrival(4, 1)), 8, 2);

    assertThat(even.best().leaveAt()).isZero();
  }

  @Test
  void inATieAProtocolThatDeliversBeatsDoingNothing() {
    Situation free = new Situation(LINK, 0.01, new Prices(0, 0, 0));

    assertThat(free.cost(Protocol.TRIVIAL, 3)).isZero();
    assertThat(free.cheapestProtocol(3)).isEqualTo(Protocol.SENDER);
  }

  @Test
  void nothingIsDeliveredOverALinkThatLosesEverything() {
    assertThat(new Invocation(Protocol.SENDER, LINK, 1).eventuallyDelivers()).isTrue();
    assertThat(new Invocation(Protocol.SENDER, new Conditions(10, 1), 1).eventuallyDelivers())
        .isFalse();
  }

  private static Arguments wrong(String symbol, ThrowingCallable call) {
    return Arguments.of(symbol, call);
  }

  static Stream<Arguments> wrongInputs() {
    HeartbeatCost cost = SITUATION.whileUp();
    Invocation invocation = new Invocation(Protocol.SENDER, LINK, 1);
    return Stream.of(
        wrong("delta", () -> cost.sends(0)),
        wrong("delta", () -> cost.heartbeats(0)),
        wrong("delta", () -> cost.waiting(0)),
        wrong("shortest", () -> cost.bestPeriod(2, 1)),
        wrong("tau", () -> new HeartbeatCost(-1, 0, 1, PRICES)),
        wrong("sigma", () -> new HeartbeatCost(1, 0, -1, PRICES)),
        wrong("sigma", () -> new Situation(LINK, -1, PRICES)),
        wrong("tau", () -> LoneMessage.floor(-1, 0, PRICES)),
        wrong("gamma", () -> LoneMessage.floor(1, -0.1, PRICES)),
        wrong("tau", () -> new Conditions(2 * Conditions.MAX_DELAY, 0)),
        wrong("delta", () -> new AverageCost(SITUATION).at(0)),
        wrong("delta", () -> new AverageCost(SITUATION).firstOrder(0)),
        wrong("delta", () -> new RoundSimulator(SITUATION, 0, 1, 1)),
        wrong("base", () -> invocation.exponentialCost(1)),
        wrong("base", () -> LINK.finiteExponentialCostImpliesDelivery(1)),
        wrong("tolerance", () -> Robustness.ofPeriod(SITUATION).holds(Input.DELAY, -1)),
        wrong("benefit", () -> new WaitOrLeave(List.of(), -1, 1)),
        wrong("price", () -> new WaitOrLeave(List.of(), 1, -1)),
        wrong("time", () -> new WaitOrLeave(List.of(), 1, 1).leaveAt(-1)),
        wrong("time", () -> new WaitOrLeave.Arrival(-1, 1)),
        wrong("chance", () -> new WaitOrLeave.Arrival(1, 2)));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("wrongInputs")
  void aWrongInputIsRefusedByItsName(String symbol, ThrowingCallable call) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(symbol);
  }
}
