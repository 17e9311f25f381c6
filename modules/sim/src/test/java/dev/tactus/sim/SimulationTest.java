package dev.tactus.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Each run has the default seed, 1, unless it names another. */
class SimulationTest {
  private static final Faults LOSSY = Faults.parse("loss=5%,delay=10ms");

  @Test
  void onACleanLinkAMessageWaitsTheOneWayDelay() {
    Measurement result =
        Simulation.on(Faults.parse("delay=25ms"))
            .returnLink(Faults.parse("delay=5ms"))
            .messagesPerSecond(20)
            .prices(Prices.REALTIME)
            .run();

    assertThat(result.messages()).isCloseTo(1_200, withinPercentage(10));
    assertThat(result.meanWaitMs()).isCloseTo(25, within(0.1));
    assertThat(result.undelivered()).isZero();
    double bill = result.datagrams() + 0.001 * result.bytes();
    assertThat(result.costPerMessage())
        .isCloseTo(bill / result.messages() + 10 * result.meanWaitMs(), within(1e-6));
  }

  @Test
  void thePredictionIsNearTheMeasuredCost() {
    Measurement result = Simulation.on(LOSSY).messagesPerSecond(50).run();

    assertThat(result.predictedCostPerMessage())
        .isCloseTo(result.costPerMessage(), withinPercentage(25));
    assertThat(result.reason()).isNotBlank();
  }

  @Test
  void aPinnedHeartbeatMakesAMessageWaitHalfAPeriod() {
    Measurement result =
        Simulation.on(Faults.parse("delay=10ms"))
            .protocol(Protocol.HEARTBEAT)
            .heartbeat(Duration.ofMillis(100))
            .messagesPerSecond(5)
            .duration(Duration.ofMinutes(5))
            .run();

    assertThat(result.requestedHeartbeatMs()).isEqualTo(100);
    assertThat(result.meanWaitMs()).isCloseTo(10 + 50, withinPercentage(10));
  }

  @Test
  void theSeedDecidesTheResult() {
    Simulation simulation = Simulation.on(LOSSY).messageBytes(0).duration(Duration.ofSeconds(5));
    String first = simulation.run().toString();

    assertThat(simulation.run()).hasToString(first);
    assertThat(simulation.seed(2).run().toString()).isNotEqualTo(first);
  }

  @Test
  void aDeadLinkEndsAndSaysThatNothingArrived() {
    Measurement result = Simulation.on(Faults.parse("loss=100%")).run();

    assertThat(result.undelivered()).isPositive().isEqualTo(result.messages());
  }

  @Test
  void wrongInputIsRefusedByName() {
    Simulation simulation = Simulation.on(LOSSY);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> simulation.messagesPerSecond(Double.NaN))
        .withMessageContaining("message rate");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> simulation.duration(Duration.ofDays(400_000)))
        .withMessageContaining("24 hours");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> simulation.protocol(Protocol.TRIVIAL))
        .withMessageContaining("trivial");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> simulation.messagesPerSecond(1e6).run())
        .withMessageContaining("the limit is 500000");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> simulation.messagesPerSecond(1e-6).run())
        .withMessageContaining("no message was sent");
  }
}
