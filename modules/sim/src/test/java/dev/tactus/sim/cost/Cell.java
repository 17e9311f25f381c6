package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Meter;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.Locale;

/** One link, load and set of prices, on which ways of sending are compared. */
record Cell(Prices prices, double loss, double burst, int roundTripMs, int perSecond) {
  private static final int MESSAGE_BYTES = 64;
  private static final int PREDICTIONS = 50;

  /** A way of sending: a strategy with its δ, or auto, or auto's mechanism with a fixed plan. */
  record Way(StrategyKind strategy, int periodMs, int copies, int holdMs) {
    static final Way AUTO = new Way(StrategyKind.AUTO, 0, 0, 0);

    static Way fixed(int copies, int holdMs) {
      return new Way(StrategyKind.AUTO, 0, copies, holdMs);
    }

    static Way paper(StrategyKind strategy, int periodMs) {
      return new Way(strategy, periodMs, 0, 0);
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
  record Run(Way way, double cost, double predicted, Meter.Reading reading, String reason) {}

  /** Measures at least so many messages, and a round trip for each hundred of them. */
  Run run(Way way, int messages, long seed) {
    World world = new World(seed);
    Host sender = world.start(settings("a", way));
    Host receiver = world.start(settings("b", Way.AUTO));
    Duration delay = Duration.ofNanos(roundTripMs * Time.MILLISECOND / 2);
    world.link(sender, receiver, Faults.NONE.withLoss(loss).withBurst(burst).withDelay(delay));
    sender.list(receiver).flow(receiver, "c").size(MESSAGE_BYTES).poisson(perSecond);
    long roundTripNs = roundTripMs * Time.MILLISECOND;
    world.runFor(Math.max(5 * SECOND, Math.max(40 * roundTripNs, 1000 * SECOND / perSecond)));

    long spanNs = Math.max(messages * SECOND / perSecond, messages / 100 * roundTripNs);
    Meter meter = world.meter(sender, receiver);
    double predicted = 0;
    for (int i = 0; i < PREDICTIONS; i++) {
      world.runFor(spanNs / PREDICTIONS);
      predicted += sender.report(receiver).bill().plannedCostPerMessage() / PREDICTIONS;
    }
    meter.stop();
    String reason = sender.report(receiver).bill().reason();
    world.runUntil(meter::allCame, 60 * SECOND);
    Meter.Reading reading = meter.read();
    return new Run(way, reading.costPerMessage(prices), predicted, reading, reason);
  }

  private EndpointSettings settings(String name, Way way) {
    ChannelPolicy.Fixed fixed =
        way.copies == 0 ? null : new ChannelPolicy.Fixed(way.copies, Time.fromMs(way.holdMs));
    ChannelPolicy policy = new ChannelPolicy(prices, way.strategy, true, fixed);
    return new EndpointSettings(
        name, policy, Time.fromMs(way.periodMs), 5 * SECOND, 1200, Limits.DEFAULT);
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
