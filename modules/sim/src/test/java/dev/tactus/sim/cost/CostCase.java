package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.CostMeter;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.Locale;

/** One link, load and set of prices, on which sending policies are compared. */
record CostCase(Prices prices, double loss, double burst, int roundTripMs, int perSecond)
    implements CopiesComparison.Cell {
  private static final int MESSAGE_BYTES = 64;
  private static final int PREDICTIONS = 50;

  /** A sending policy: a strategy with its δ, or auto, or auto's mechanism with a fixed plan. */
  record Policy(StrategyKind strategy, int periodMs, int copies, int holdMs) {
    static final Policy AUTO = new Policy(StrategyKind.AUTO, 0, 0, 0);

    static Policy fixed(int copies, int holdMs) {
      return new Policy(StrategyKind.AUTO, 0, copies, holdMs);
    }

    static Policy paper(StrategyKind strategy, int periodMs) {
      return new Policy(strategy, periodMs, 0, 0);
    }

    @Override
    public String toString() {
      if (strategy != StrategyKind.AUTO) {
        return strategy.name().toLowerCase(Locale.ROOT) + " at " + periodMs + " ms";
      }
      return copies == 0 ? "auto" : copies + " copies, held " + holdMs + " ms";
    }
  }

  /** The cost per message measured from outside, and what the plan predicted meanwhile. */
  record Run(
      Policy policy, double cost, double predicted, CostMeter.Reading reading, String reason) {}

  @Override
  public double cost(boolean decodes, int messages, long seed) {
    return run(Policy.AUTO, decodes, messages, seed).cost();
  }

  /** The baselines send copies, so their receiver does not decode. */
  Run run(Policy policy, int messages, long seed) {
    return run(policy, policy.equals(Policy.AUTO), messages, seed);
  }

  /** Measures at least so many messages, and a round trip for each hundred of them. */
  private Run run(Policy policy, boolean decodes, int messages, long seed) {
    World world = new World(seed);
    Host sender = world.start(settings("a", policy));
    EndpointSettings receiving = settings("b", Policy.AUTO);
    Host receiver = world.start(decodes ? receiving : receiving.without(Capability.REPAIR));
    Duration delay = Duration.ofNanos(roundTripMs * Time.MILLISECOND / 2);
    world.link(sender, receiver, Faults.NONE.withLoss(loss).withBurst(burst).withDelay(delay));
    sender.list(receiver).flow(receiver, "c").size(MESSAGE_BYTES).poisson(perSecond);
    long roundTripNs = roundTripMs * Time.MILLISECOND;
    world.runFor(Math.max(5 * SECOND, Math.max(40 * roundTripNs, 1000 * SECOND / perSecond)));

    long spanNs = Math.max(messages * SECOND / perSecond, messages / 100 * roundTripNs);
    CostMeter meter = world.meter(sender, receiver);
    double predicted = 0;
    for (int i = 0; i < PREDICTIONS; i++) {
      world.runFor(spanNs / PREDICTIONS);
      predicted += sender.report(receiver).bill().plannedCostPerMessage() / PREDICTIONS;
    }
    meter.stop();
    String reason = sender.report(receiver).bill().reason();
    world.runUntil(meter::allArrived, 60 * SECOND);
    CostMeter.Reading reading = meter.read();
    return new Run(policy, reading.costPerMessage(prices), predicted, reading, reason);
  }

  private EndpointSettings settings(String name, Policy policy) {
    ChannelPolicy.Fixed fixed =
        policy.copies == 0
            ? null
            : new ChannelPolicy.Fixed(policy.copies, Time.fromMs(policy.holdMs));
    ChannelPolicy channelPolicy = new ChannelPolicy(prices, policy.strategy, true, fixed);
    return new EndpointSettings(
        name, channelPolicy, Time.fromMs(policy.periodMs), 5 * SECOND, 1200, Limits.DEFAULT);
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "c-wait=%s loss=%.0f%% burst=%.0f rtt=%dms rate=%d/s",
        prices.perWaitMs(),
        100 * loss,
        burst,
        roundTripMs,
        perSecond);
  }
}
