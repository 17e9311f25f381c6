package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.model.Prices;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.Capabilities;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.HandlerModel;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.SimIdentities;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/** The nodes of one run, their settings, and what they send. */
final class RandomCluster {
  /** One flow, with its ends. */
  record FlowEnds(Host sender, Host receiver, String channel, Flow flow) {}

  /** With large messages, a flow sends fewer, so that a run stays quick. */
  private static final int BYTES_PER_FLOW = 300_000;

  final List<Host> hosts = new ArrayList<>();
  final List<FlowEnds> flowEnds = new ArrayList<>();
  final List<byte[]> keys;

  /** Null in most runs, since handshakes with them are slow. */
  final SimIdentities identities;

  private final World world;
  private final RandomChoices choices;
  private final boolean paperStrategies;
  private final boolean smallLimits;
  private final int size;

  RandomCluster(World world, RandomChoices choices, long faultPhaseNs) {
    this.world = world;
    this.choices = choices;
    this.keys = choices.chance(0.2) ? List.of(choices.bytes(Endpoint.KEY_BYTES)) : List.of();
    this.identities =
        new SplittableRandom(~faultPhaseNs).nextDouble() < 0.03 ? world.useIdentities() : null;
    this.paperStrategies = choices.chance(0.4);
    this.smallLimits = choices.chance(0.35);
    this.size = choices.oneOf(List.of(2, 2, 2, 3, 4));
    for (String name : List.of("a", "b", "c", "d").subList(0, size)) {
      EndpointSettings settings = settings(name, choices.chance(0.8));
      world.log(name, "has", settings);
      hosts.add(world.host(settings).keys(keys));
    }
    for (int i = choices.between(1, 5); i > 0; i--) {
      addFlow(faultPhaseNs);
    }
  }

  /** The budgets' periods are seconds, so that channels wait for them, but never for long. */
  void addBudgets(RandomChoices budgets) {
    for (Host host : hosts) {
      if (budgets.chance(0.1)) {
        int seconds = budgets.between(1, 5);
        long bytes = (long) (seconds * budgets.logUniform(2e5, 2e6));
        host.budget(BudgetTerms.of(bytes, seconds * SECOND), budgets.chance(0.5));
      }
    }
  }

  ChannelPolicy policy(boolean ordered) {
    StrategyKind strategy =
        paperStrategies ? choices.oneOf(List.of(StrategyKind.values())) : StrategyKind.AUTO;
    return new ChannelPolicy(prices(), strategy, ordered);
  }

  HandlerModel handler() {
    return switch (choices.between(0, 7)) {
      case 0 -> HandlerModel.INLINE;
      case 1 -> HandlerModel.slow(choices.logUniformNs(0.1, 30));
      case 2 -> HandlerModel.rejecting(choices.logUniform(0.02, 1));
      case 3 ->
          new HandlerModel(0, choices.logUniformNs(0.1, 500), choices.chance(0.5) ? 0 : 0.2, true);
      default -> HandlerModel.INSTANT;
    };
  }

  private Prices prices() {
    if (choices.chance(0.75)) {
      return choices.oneOf(List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED));
    }
    double perDatagram = choices.chance(0.1) ? 0 : choices.logUniform(0.01, 100);
    double perByte = choices.chance(0.5) ? 0 : choices.logUniform(1e-4, 1);
    return new Prices(
        perDatagram, perByte, choices.chance(0.1) ? 0 : choices.logUniform(1e-4, 100));
  }

  /** Returns other settings for a restart. Only a drained channel may change its order. */
  EndpointSettings revised(EndpointSettings old) {
    EndpointSettings settings = settings(old.name(), old.policy().ordered());
    world.log(old.name(), "has", settings);
    return settings;
  }

  private EndpointSettings settings(String name, boolean ordered) {
    long pinnedNs = choices.chance(paperStrategies ? 0.8 : 0.1) ? choices.logUniformNs(30, 800) : 0;
    long detectNs = choices.chance(0.7) ? 5 * SECOND : choices.logUniformNs(300, 10_000);
    int datagram = choices.oneOf(List.of(1200, 1200, 1472, 8972, 65_507));
    return new EndpointSettings(
        name, policy(ordered), pinnedNs, detectNs, datagram, limits(), capabilities());
  }

  /** Some nodes are older, and lack some capabilities. */
  private Capabilities capabilities() {
    return choices.chance(0.75)
        ? Capabilities.ALL
        : new Capabilities(choices.between(0, Capabilities.ALL.bits()));
  }

  private Limits limits() {
    if (!smallLimits || choices.chance(0.2)) {
      return Limits.DEFAULT;
    }
    long peerBytes = (long) choices.logUniform(4_000, 400_000);
    return new Limits(
        (int) choices.logUniform(1_000, 200_000),
        peerBytes,
        (long) (peerBytes * choices.logUniform(1, 4)),
        choices.chance(0.5) ? size - 1 : Limits.DEFAULT.peers(),
        choices.oneOf(List.of(1, 2, 3, 1024)));
  }

  private void addFlow(long faultPhaseNs) {
    Host sender = choices.oneOf(hosts);
    Host receiver = choices.oneOf(hosts.stream().filter(host -> host != sender).toList());
    ChannelKind kind =
        choices.chance(0.9) ? ChannelKind.MESSAGES : choices.oneOf(List.of(ChannelKind.values()));
    String channel = kind.internalName("ch" + flowEnds.size());
    // A node that was called may answer by name, without listing the caller.
    if (!calls(receiver, sender) || choices.chance(0.6)) {
      sender.list(receiver);
    }
    if (choices.chance(0.2)) {
      receiver.list(sender);
    }
    if (choices.chance(0.5)) {
      sender.policy(channel, policy(choices.chance(0.7)));
    }
    receiver.handle(channel, handler());
    Flow flow = sender.flow(receiver, channel);
    flowEnds.add(new FlowEnds(sender, receiver, channel, flow));
    load(flow, faultPhaseNs);
  }

  private boolean calls(Host sender, Host receiver) {
    return flowEnds.stream().anyMatch(ends -> ends.sender == sender && ends.receiver == receiver);
  }

  private void load(Flow flow, long faultPhaseNs) {
    if (choices.chance(0.02)) {
      flow.sizes(() -> (int) choices.logUniform(4, 400_000)).atMost(60);
      world.after(
          choices.below(faultPhaseNs), () -> flow.saturate((long) choices.logUniform(1e4, 4e6)));
      return;
    }
    boolean stored = choices.chance(0.2);
    int largest = choices.oneOf(List.of(16, 100, 100, 1_300, 3_000, 100_000));
    int least = stored ? 0 : 4;
    flow.sizes(() -> least + (int) choices.logUniform(1, largest) - 1);
    if (stored) {
      flow.stored();
    }
    int batchSize = choices.chance(0.7) ? 1 : choices.between(2, 20);
    double messages = Math.min(choices.logUniform(3, 300), 8.0 * BYTES_PER_FLOW / largest);
    long gapNs = Math.round(faultPhaseNs * batchSize / Math.max(batchSize, messages));
    if (choices.chance(0.15)) {
      closedLoop(flow, (int) messages, faultPhaseNs);
    } else {
      boolean varyOptions = choices.chance(0.3);
      int keys = choices.chance(0.25) ? choices.between(1, 4) : 0;
      flow.arrivals(() -> nextGapNs(withKey(flow, keys), gapNs, varyOptions, stored), batchSize);
    }
  }

  /** Has most of a flow's batches replace an earlier message, under one of so many keys. */
  private Flow withKey(Flow flow, int keys) {
    return flow.replacing(keys > 0 && choices.chance(0.8) ? "k" + choices.below(keys) : null);
  }

  /** Draws the time to a flow's next batch, and that batch's deadline and worth. */
  private long nextGapNs(Flow flow, long meanNs, boolean varyOptions, boolean stored) {
    if (varyOptions) {
      flow.withHeaders(choices.chance(0.4));
      flow.deadline(choices.chance(0.5) ? choices.logUniformNs(1, 20_000) : Long.MAX_VALUE);
      flow.worth(choices.chance(0.2) ? choices.logUniform(0.1, 1e5) : Double.POSITIVE_INFINITY);
    }
    if (stored && choices.chance(0.05)) {
      flow.skip((long) choices.logUniform(1, 1e10));
    }
    return choices.chance(0.3) ? 0 : choices.below(3 * meanNs);
  }

  private void closedLoop(Flow flow, int messages, long faultPhaseNs) {
    world.after(
        choices.below(faultPhaseNs), () -> flow.closedLoop(choices.oneOf(List.of(1, 1, 4, 50))));
    flow.atMost(messages);
  }
}
