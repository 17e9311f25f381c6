package dev.tactus.sim.congestion;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;

/** One flow from {@code a} to {@code b}, and what it achieves. */
record FlowFixture(World world, Host a, Host b, Flow flow) {
  static final long SEED = Long.getLong("tactus.seed", 1);

  /** Rates over a span, in Mbit/s: the payload that was delivered, and all that {@code a} sent. */
  record Rates(double goodput, double sent) {}

  static FlowFixture of(String faults, Prices prices) {
    return of(faults, prices, 1200);
  }

  static FlowFixture of(String faults, Prices prices, int largestDatagram) {
    System.out.println("seed " + SEED + " on " + faults);
    return in(new World(SEED), "", faults, prices, largestDatagram);
  }

  static FlowFixture in(
      World world, String suffix, String faults, Prices prices, int largestDatagram) {
    ChannelPolicy policy = new ChannelPolicy(prices, StrategyKind.AUTO, true);
    Host a = world.start(settings("a" + suffix, policy, largestDatagram));
    Host b = world.start(settings("b" + suffix, policy, largestDatagram));
    world.link(a, b, Faults.parse(faults));
    return new FlowFixture(world, a, b, a.list(b).flow(b, "c"));
  }

  Bottleneck addBottleneck(double megabits, int queueMs) {
    Bottleneck bottleneck = new Bottleneck(megabits * 1e6, queueMs * MILLISECOND);
    a.to(b).through(bottleneck);
    return bottleneck;
  }

  FlowFixture bulk() {
    flow.size(16_000).saturate(2 << 20);
    return this;
  }

  FlowFixture run(double seconds) {
    world.runFor((long) (seconds * SECOND));
    return this;
  }

  Rates measure(double seconds) {
    long fromNs = world.nowNs();
    long before = a.to(b).bytes();
    run(seconds);
    Rates rates = new Rates(goodputSince(fromNs), (a.to(b).bytes() - before) * 8 / seconds / 1e6);
    System.out.println("  " + rates);
    return rates;
  }

  double goodputSince(long fromNs) {
    return flow.bytesDelivered(fromNs, world.nowNs()) * 8e3 / (world.nowNs() - fromNs);
  }

  PeerReport report() {
    return a.report(b);
  }

  boolean plansForFullLink() {
    return report().bill().reason().contains("link is full");
  }

  private static EndpointSettings settings(String name, ChannelPolicy policy, int largestDatagram) {
    return new EndpointSettings(name, policy, 0, 5 * SECOND, largestDatagram, Limits.DEFAULT);
  }
}
