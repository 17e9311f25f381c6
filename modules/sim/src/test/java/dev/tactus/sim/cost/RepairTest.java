package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepairTest {
  @ParameterizedTest
  @CsvSource({
    "20e6, 0.05, 30, 20000, 1.6",
    "5e6, 0.1, 10, 5000, 2.1",
    "50e6, 0.02, 2, 150000, 1.3",
    "1e6, 0.05, 100, 200, 3.5"
  })
  void aLossyLinkFeelsLossless(
      double bitsPerSecond, double loss, int perSecond, int size, double mostBytes) {
    HostPair lossy = limited(bitsPerSecond, loss, perSecond, size);
    long before = lossy.a().to(lossy.b()).bytes();
    CostMeter.Reading reading = lossy.measureAfter(0, 30);
    double bytes = lossy.a().to(lossy.b()).bytes() - before;
    CostMeter.Reading lossless = limited(bitsPerSecond, 0, perSecond, size).measureAfter(0, 30);

    assertThat(reading.meanWaitMs()).isLessThan(1.15 * lossless.meanWaitMs());
    assertThat(reading.waitMs(0.95)).isLessThan(1.5 * lossless.waitMs(0.95));
    assertThat(bytes / reading.messages() / size).isLessThan(mostBytes);
    assertThat(lossy.plan()).contains("coded repair");
  }

  @Test
  void aRecoveredMessageIsNotTakenLaterThanOneTransitAfterItsDeadline() {
    Prices prices = new Prices(1, 0.001, 0.1);
    HostPair pair = HostPair.of("delay=50ms,loss=10%", prices);
    pair.a().policy("c", new ChannelPolicy(prices, StrategyKind.AUTO, false));
    List<Long> agesNs = new ArrayList<>();
    pair.b().onTaken(message -> agesNs.add(pair.world().nowNs() - message.sentNs()));
    pair.flow().size(800).deadline(20 * Time.MILLISECOND).poisson(50);

    pair.world().runFor(20 * Time.SECOND);

    assertThat(agesNs).hasSizeGreaterThan(900).allMatch(ageNs -> ageNs <= 70 * Time.MILLISECOND);
  }

  @Test
  void messagesOfMixedSizesAreProtectedAlike() {
    HostPair pair = HostPair.of("delay=50ms,loss=5%", Prices.REALTIME);
    SplittableRandom random = pair.world().random();
    pair.flow().sizes(() -> random.nextInt(10) == 0 ? 20_000 : 100).poisson(50);

    assertThat(pair.measureAfter(15, 30).meanWaitMs()).isLessThan(1.1 * 50);
  }

  @Test
  void whatIsRecoveredStaysLostForTheLinkAndIsNotSentAgain() {
    HostPair pair = limited(20e6, 0.05, 30, 20_000);
    PeerReport.Traffic before = pair.report().traffic();
    pair.world().runFor(20 * SECOND);

    PeerReport.Traffic after = pair.report().traffic();
    long recovered = after.repair().recoveredByPeer() - before.repair().recoveredByPeer();
    assertThat(pair.report().link().lossOut()).isCloseTo(0.05, within(0.01));
    assertThat((double) recovered)
        .isCloseTo(0.05 * sent(before, after, Purpose.FIRST_SEND), withinPercentage(20));
    assertThat(sent(before, after, Purpose.REPEAT)).isLessThan(recovered / 5);
    assertThat(pair.b().report(pair.a()).traffic().repair().recoveredHere())
        .isCloseTo(after.repair().recoveredByPeer(), withinPercentage(5));
  }

  @Test
  void theLedgerKnowsWhenARecoveredMessageArrived() {
    HostPair pair = HostPair.of("delay=100ms,loss=20%", new Prices(1, 0.001, 0.05));
    pair.flow().size(800).poisson(100);
    CostMeter meter = pair.world().meter(pair.a(), pair.b());
    pair.world().runFor(60 * SECOND);

    assertThat(pair.report().traffic().repair().recoveredByPeer()).isGreaterThan(500);
    assertThat(pair.report().messages().meanWaitMs())
        .isCloseTo(meter.read().meanWaitMs(), withinPercentage(2));
  }

  @Test
  void smallRepairRidesWithLaterMessages() {
    HostPair pair = HostPair.of("delay=50ms,loss=5%", new Prices(1, 0.001, 0.1));
    pair.flow().poisson(100);
    pair.world().runFor(30 * SECOND);

    PeerReport.Traffic traffic = pair.report().traffic();
    assertThat(traffic.repair().bytesSent()).isGreaterThan(2 * traffic.bytes().get(Purpose.REPAIR));
    assertThat(pair.plan()).contains("to each new one");
  }

  @ParameterizedTest
  @CsvSource({"50us, 2000, 64", "10ms, 200, 64", "50ms, 30, 8000", "300ms, 200, 1000"})
  void aCleanLinkGetsNextToNone(String delay, int perSecond, int size) {
    HostPair pair = HostPair.of("delay=" + delay, Prices.BALANCED);
    pair.flow().size(size).poisson(perSecond);
    pair.world().runFor(10 * SECOND);

    PeerReport.Traffic traffic = pair.report().traffic();
    assertThat(traffic.repair().bytesSent()).isLessThan(traffic.bytesSent() / 50);
  }

  @Test
  void aPeerThatCannotDecodeGetsCopies() {
    EndpointSettings old = settings("b").without(Capability.REPAIR);
    HostPair pair = HostPair.of("delay=50ms,loss=5%", settings("a"), old);
    pair.flow().poisson(20);

    assertThat(pair.measureAfter(15, 30).meanWaitMs()).isLessThan(1.1 * 50);
    assertThat(pair.plan()).contains("copies");
    assertThat(pair.report().traffic().repair().bytesSent()).isZero();

    pair.b().start(settings("b"));
    pair.world().runFor(5 * SECOND);
    assertThat(pair.plan()).contains("coded repair");
  }

  private static EndpointSettings settings(String name) {
    return HostPair.settings(name, Prices.REALTIME, StrategyKind.AUTO, 0);
  }

  /** Returns a pair that has warmed up. */
  private static HostPair limited(double bitsPerSecond, double loss, int perSecond, int size) {
    HostPair pair = HostPair.of("delay=50ms,loss=" + loss, Prices.REALTIME);
    pair.a().to(pair.b()).through(new Bottleneck(bitsPerSecond, 100 * MILLISECOND));
    pair.flow().size(size).poisson(perSecond);
    pair.world().runFor(15 * SECOND);
    return pair;
  }

  private static long sent(PeerReport.Traffic before, PeerReport.Traffic after, Purpose purpose) {
    return after.datagrams().get(purpose) - before.datagrams().get(purpose);
  }
}
