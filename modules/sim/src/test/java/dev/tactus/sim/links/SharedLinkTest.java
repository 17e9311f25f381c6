package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.model.Prices;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.World;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SharedLinkTest {
  @ParameterizedTest
  @CsvSource({"2, true", "2, false", "10, true", "10, false", "50, true", "50, false"})
  void lightSendersThatFillHalfALinkSettleAtEachPresetAlsoAfterAnOutage(int count, boolean deep) {
    LinkSpec link = deep ? LinkSpec.deep(1e6, 60, 0) : LinkSpec.shallow(1e6, 60, 0);
    for (Prices prices : List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)) {
      LightSenders senders =
          new LightSenders(new World(TransferFixture.SEED), link, count, 0.5, 200, prices);
      LightSenders.Figures before = senders.run(10).measure(10);
      LightSenders.Figures after = senders.outage(3).run(10).measure(10);
      System.out.printf(
          "seed %d, %d senders, %s, %s: %s, then %s%n",
          TransferFixture.SEED, count, link, prices, before, after);

      for (LightSenders.Figures figures : List.of(before, after)) {
        assertThat(figures.dropped()).isLessThanOrEqualTo(0.02);
        assertThat(figures.meanWaitMs()).isLessThanOrEqualTo(2 * link.pathDelayMs(200));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "20e6, 20, 0",
    "20e6, 20, 30",
    "2e6, 100, 0",
    "2e6, 100, 30",
    "10e6, 60, 30",
    "5e6, 40, 10.07"
  })
  void twoBulkFlowsShareAQueueOfHalfARoundTrip(double rate, int roundTripMs, double headStart) {
    LinkSpec link = new LinkSpec(rate, roundTripMs, roundTripMs / 2.0, 0);
    long roundTripNs = roundTripMs * MILLISECOND;
    World world = new World(TransferFixture.SEED);
    List<TransferFixture> both =
        List.of(
            TransferFixture.in(world, "1", Prices.BALANCED),
            TransferFixture.in(world, "2", Prices.REALTIME));
    Bottleneck out = link.bottleneck();
    for (TransferFixture transfer : both) {
      link.join(transfer.a(), transfer.b());
      transfer.a().to(transfer.b()).through(out);
    }
    for (TransferFixture transfer : both) {
      transfer.flow().size(16_000).saturate(2 << 20);
      world.runFor((long) (headStart * roundTripNs));
    }
    world.runFor(50 * roundTripNs);
    long fromNs = world.nowNs();
    long[] sent = both.stream().mapToLong(transfer -> transfer.out().datagrams()).toArray();
    long[] lost = both.stream().mapToLong(transfer -> transfer.out().lost()).toArray();
    world.runFor(300 * roundTripNs);

    for (int i = 0; i < both.size(); i++) {
      TransferFixture transfer = both.get(i);
      double share = transfer.goodputSince(fromNs) / rate;
      double loss =
          (transfer.out().lost() - lost[i]) / (double) (transfer.out().datagrams() - sent[i]);
      System.out.printf(
          "seed %d on %s: share %.2f, loss %.3f%n", TransferFixture.SEED, link, share, loss);
      assertThat(share).isGreaterThanOrEqualTo(0.35);
      assertThat(loss).isLessThanOrEqualTo(0.05);
    }
  }
}
