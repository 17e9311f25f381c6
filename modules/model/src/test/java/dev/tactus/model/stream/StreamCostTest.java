package dev.tactus.model.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.model.Conditions;
import dev.tactus.model.Invocation;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StreamCostTest {
  private static final Prices PRICES = new Prices(1, 0, 0.05);

  @ParameterizedTest
  @ValueSource(longs = {7, 30, 100, 250})
  void aSenderDrivenStreamCostsWhatALoneMessageDoes(long period) {
    double lone =
        new Invocation(Protocol.SENDER, new Conditions(50, 0.2), period).exact().cost(PRICES);
    assertThat(new StreamCost(Protocol.SENDER, 50, 0.2, 0.1, PRICES).at(period))
        .isCloseTo(lone, withinPercentage(1e-6));
  }

  /** With τ = 50, γ = ½, σ = 0.01 and δ = 50, so that n = 1 and a message has two ticks. */
  @ParameterizedTest
  @CsvSource({"RECEIVER, 4.5, 225", "RECEIVER_HEARTBEAT, 5.25, 425"})
  void requestsAreSharedByAllMessages(Protocol protocol, double datagrams, double waiting) {
    assertThat(new StreamCost(protocol, 50, 0.5, 0.01, PRICES).at(50))
        .isCloseTo(datagrams + 0.05 * waiting, within(1e-9));
  }

  @Test
  void withoutLossARequestedMessageWaitsHalfAPeriodAndOneDelay() {
    assertThat(new StreamCost(Protocol.RECEIVER, 50, 0, 0.01, new Prices(0, 0, 1)).at(200))
        .isEqualTo(150);
  }
}
