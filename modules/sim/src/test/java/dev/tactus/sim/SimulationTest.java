package dev.tactus.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each run has the default seed, 1, unless it names another. */
class SimulationTest {
  private static final Faults LOSSY = Faults.parse("loss=5%,delay=10ms");

  @Test
  void eachLinkIsBilledAtItsOwnPricesAndTheDearOneStandsBy() {
    SimulatedLink wifi = SimulatedLink.of("wifi", Faults.parse("delay=10ms")).withPerDatagram(2);
    SimulatedLink lte = SimulatedLink.of("lte", Faults.parse("delay=5ms")).withPerByte(1);

    Measurement result = Simulation.over(List.of(lte, wifi)).messagesPerSecond(20).run();

    LinkUsage dear = result.links().get(0);
    LinkUsage cheap = result.links().get(1);
    assertThat(result.links()).extracting(LinkUsage::name).containsExactly("lte", "wifi");
    assertThat(dear.datagrams()).isBetween(1L, cheap.datagrams() / 10);
    assertThat(dear.datagrams() + cheap.datagrams()).isEqualTo(result.datagrams());
    assertThat(dear.bytes() + cheap.bytes()).isEqualTo(result.bytes());
    double sending =
        dear.datagrams() + dear.bytes() + 2.0 * cheap.datagrams() + 0.001 * cheap.bytes();
    assertThat(result.costPerMessage())
        .isCloseTo(sending / result.messages() + result.meanWaitMs(), within(1e-6));
  }

  @Test
  void linksAreRefusedIfTheyAreNoneTooManyAlikeInNameOrPricedOutOfRange() {
    SimulatedLink link = SimulatedLink.of("a", LOSSY);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Simulation.over(List.of()))
        .withMessageContaining("1 to 4");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Simulation.over(Collections.nCopies(5, link)))
        .withMessageContaining("1 to 4");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Simulation.over(List.of(link, link)))
        .withMessageContaining("'a' is listed twice");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> link.withPerByte(Double.NaN))
        .withMessageContaining("c-byte");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SimulatedLink.of("é".repeat(17), LOSSY))
        .withMessageContaining("32 bytes");
  }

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
