package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;

/** A sender {@code a} with one flow to {@code b}. */
record HostPair(World world, Host a, Host b, Flow flow) {
  static final long SEED = Long.getLong("tactus.seed", 1);

  static HostPair of(String faults, Prices prices) {
    return of(
        faults,
        settings("a", prices, StrategyKind.AUTO, 0),
        settings("b", prices, StrategyKind.AUTO, 0));
  }

  static HostPair of(String faults, EndpointSettings sender, EndpointSettings receiver) {
    System.out.println("seed " + SEED + " on " + faults);
    World world = new World(SEED);
    Host a = world.start(sender);
    Host b = world.start(receiver);
    world.link(a, b, Faults.parse(faults));
    return new HostPair(world, a, b, a.list(b).flow(b, "c"));
  }

  static EndpointSettings settings(
      String name, Prices prices, StrategyKind strategy, long pinnedNs) {
    ChannelPolicy policy = new ChannelPolicy(prices, strategy, true);
    return new EndpointSettings(name, policy, pinnedNs, 5 * SECOND, 1200, Limits.DEFAULT);
  }

  CostMeter.Reading measureAfter(int warmUpSeconds, int seconds) {
    world.runFor(warmUpSeconds * SECOND);
    return world.measure(a, b, seconds * SECOND);
  }

  PeerReport report() {
    return a.report(b);
  }

  /** The plan in words, without the estimates that it rests on. */
  String plan() {
    return report().bill().reason().replaceFirst(".*messages/s, ", "");
  }
}
