package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.cost.CopiesComparison;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.util.Locale;

/** Random messages that take up a share of one link, at one set of prices. */
record LinkCase(LinkSpec link, double load, int messageBytes, Prices prices)
    implements CopiesComparison.Cell {
  private static final int PREDICTIONS = 200;

  /** The cost per message measured from outside, and what the plan predicted meanwhile. */
  record Run(double cost, double predicted, CostMeter.Reading reading, long drops, String reason) {}

  static EndpointSettings settings(String name, Prices prices, ChannelPolicy.Fixed fixed) {
    ChannelPolicy policy = new ChannelPolicy(prices, StrategyKind.AUTO, true, fixed);
    return new EndpointSettings(name, policy, 0, 5 * SECOND, 1200, Limits.DEFAULT);
  }

  double perSecond() {
    return link.messagesPerSecond(load, messageBytes);
  }

  @Override
  public double cost(boolean decodes, int messages, long seed) {
    return run(true, decodes, messages, seed).cost();
  }

  Run run(boolean redundancy, int messages, long seed) {
    return run(redundancy, true, messages, seed);
  }

  /** Measures at least so many messages, and a round trip for each hundred of them. */
  private Run run(boolean redundancy, boolean decodes, int messages, long seed) {
    World world = new World(seed);
    Host sender =
        world.start(settings("a", prices, redundancy ? null : ChannelPolicy.Fixed.NO_REDUNDANCY));
    EndpointSettings receiving = settings("b", prices, null);
    Host receiver = world.start(decodes ? receiving : receiving.without(Capability.REPAIR));
    Bottleneck out = link.join(sender, receiver);
    sender.list(receiver);
    long roundTripNs = Time.fromMs(link.roundTripMs());
    long gapNs = (long) (SECOND / perSecond());
    world.runFor(2 * SECOND + 3 * roundTripNs);
    sender.flow(receiver, "c").size(messageBytes).poisson(perSecond());
    // The backlog of the slow start drains only by the share of the link that is spare.
    long warmUpNs = (long) (Math.max(60, 15 / (1 - load)) * roundTripNs);
    world.runFor(Math.max(SECOND, Math.max(warmUpNs, 500 * gapNs)));
    long spanNs = Math.max(messages * gapNs, messages / 100 * roundTripNs);
    long dropsBefore = out.drops();
    CostMeter meter = world.meter(sender, receiver);
    double predicted = 0;
    for (int i = 0; i < PREDICTIONS; i++) {
      world.runFor(spanNs / PREDICTIONS);
      predicted += sender.report(receiver).bill().plannedCostPerMessage() / PREDICTIONS;
    }
    meter.stop();
    String reason = sender.report(receiver).bill().reason();
    long drops = out.drops() - dropsBefore;
    world.runUntil(meter::allArrived, spanNs);
    CostMeter.Reading reading = meter.read();
    return new Run(reading.costPerMessage(prices), predicted, reading, drops, reason);
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "c-wait=%s rate=%.1fk rtt=%.0fms queue=%.0fms loss=%.0f%% burst=%.0f load=%.0f%% size=%d",
        prices.perWaitMs(),
        link.bitsPerSecond() / 1000,
        link.roundTripMs(),
        link.queueMs(),
        100 * link.loss(),
        link.burst(),
        100 * load,
        messageBytes);
  }
}
