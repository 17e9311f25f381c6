package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.model.Prices;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Handler;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.List;

/** The nodes of one run, their settings, and what they send. */
final class Cast {
  /** One flow, with its ends. */
  record Talk(Host sender, Host receiver, String channel, Flow flow) {}

  /** With large messages, a flow sends fewer, so that a run stays quick. */
  private static final int BYTES_PER_FLOW = 300_000;

  final List<Host> hosts = new ArrayList<>();
  final List<Talk> talks = new ArrayList<>();
  final List<byte[]> keys;

  private final World world;
  private final Dice dice;
  private final boolean paperStrategies;
  private final boolean smallLimits;
  private final int size;

  Cast(World world, Dice dice, long stormNs) {
    this.world = world;
    this.dice = dice;
    this.keys = dice.chance(0.2) ? List.of(dice.bytes(Endpoint.KEY_BYTES)) : List.of();
    this.paperStrategies = dice.chance(0.4);
    this.smallLimits = dice.chance(0.35);
    this.size = dice.oneOf(List.of(2, 2, 2, 3, 4));
    for (String name : List.of("a", "b", "c", "d").subList(0, size)) {
      EndpointSettings settings = settings(name, dice.chance(0.8));
      world.note(name, "has", settings);
      hosts.add(world.host(settings).keys(keys));
    }
    for (int i = dice.between(1, 5); i > 0; i--) {
      addTalk(stormNs);
    }
  }

  ChannelPolicy policy(boolean ordered) {
    StrategyKind strategy =
        paperStrategies ? dice.oneOf(List.of(StrategyKind.values())) : StrategyKind.AUTO;
    return new ChannelPolicy(prices(), strategy, ordered);
  }

  Handler handler() {
    return switch (dice.between(0, 7)) {
      case 0 -> Handler.INLINE;
      case 1 -> Handler.slow(dice.spreadNs(0.1, 30));
      case 2 -> Handler.rejecting(dice.spread(0.02, 1));
      case 3 -> new Handler(0, dice.spreadNs(0.1, 500), dice.chance(0.5) ? 0 : 0.2, true);
      default -> Handler.INSTANT;
    };
  }

  private Prices prices() {
    if (dice.chance(0.75)) {
      return dice.oneOf(List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED));
    }
    double perDatagram = dice.chance(0.1) ? 0 : dice.spread(0.01, 100);
    double perByte = dice.chance(0.5) ? 0 : dice.spread(1e-4, 1);
    return new Prices(perDatagram, perByte, dice.chance(0.1) ? 0 : dice.spread(1e-4, 100));
  }

  /** Returns other settings for a restart. Only a drained channel may change its order. */
  EndpointSettings revised(EndpointSettings old) {
    EndpointSettings settings = settings(old.name(), old.policy().ordered());
    world.note(old.name(), "has", settings);
    return settings;
  }

  private EndpointSettings settings(String name, boolean ordered) {
    long pinnedNs = dice.chance(paperStrategies ? 0.8 : 0.1) ? dice.spreadNs(30, 800) : 0;
    long detectNs = dice.chance(0.7) ? 5 * SECOND : dice.spreadNs(300, 10_000);
    int datagram = dice.oneOf(List.of(1200, 1200, 1472, 8972, 65_507));
    return new EndpointSettings(name, policy(ordered), pinnedNs, detectNs, datagram, limits());
  }

  private Limits limits() {
    if (!smallLimits || dice.chance(0.2)) {
      return Limits.DEFAULT;
    }
    long peerBytes = (long) dice.spread(4_000, 400_000);
    return new Limits(
        (int) dice.spread(1_000, 200_000),
        peerBytes,
        (long) (peerBytes * dice.spread(1, 4)),
        dice.chance(0.5) ? size - 1 : Limits.DEFAULT.peers(),
        dice.oneOf(List.of(1, 2, 3, 1024)));
  }

  private void addTalk(long stormNs) {
    Host sender = dice.oneOf(hosts);
    Host receiver = dice.oneOf(hosts.stream().filter(host -> host != sender).toList());
    String channel = "ch" + talks.size();
    // A node that was called may answer by name, without listing the caller.
    if (!calls(receiver, sender) || dice.chance(0.6)) {
      sender.list(receiver);
    }
    if (dice.chance(0.2)) {
      receiver.list(sender);
    }
    if (dice.chance(0.5)) {
      sender.policy(channel, policy(dice.chance(0.7)));
    }
    receiver.handle(channel, handler());
    Flow flow = sender.flow(receiver, channel);
    talks.add(new Talk(sender, receiver, channel, flow));
    load(flow, stormNs);
  }

  private boolean calls(Host sender, Host receiver) {
    return talks.stream().anyMatch(talk -> talk.sender == sender && talk.receiver == receiver);
  }

  private void load(Flow flow, long stormNs) {
    if (dice.chance(0.02)) {
      flow.sizes(() -> (int) dice.spread(4, 400_000)).atMost(60);
      world.after(dice.before(stormNs), () -> flow.saturate((long) dice.spread(1e4, 4e6)));
      return;
    }
    boolean stored = dice.chance(0.2);
    int largest = dice.oneOf(List.of(16, 100, 100, 1_300, 3_000, 100_000));
    int least = stored ? 0 : 4;
    flow.sizes(() -> least + (int) dice.spread(1, largest) - 1);
    if (stored) {
      flow.stored();
    }
    int parcel = dice.chance(0.7) ? 1 : dice.between(2, 20);
    double messages = Math.min(dice.spread(3, 300), 8.0 * BYTES_PER_FLOW / largest);
    long gapNs = Math.round(stormNs * parcel / Math.max(parcel, messages));
    if (dice.chance(0.15)) {
      closedLoop(flow, (int) messages, stormNs);
    } else {
      boolean moody = dice.chance(0.3);
      flow.arrivals(() -> nextGapNs(flow, gapNs, moody, stored), parcel);
    }
  }

  /** Draws the time to a flow's next parcel, and that parcel's deadline and worth. */
  private long nextGapNs(Flow flow, long meanNs, boolean moody, boolean stored) {
    if (moody) {
      flow.deadline(dice.chance(0.5) ? dice.spreadNs(1, 20_000) : Long.MAX_VALUE);
      flow.worth(dice.chance(0.2) ? dice.spread(0.1, 1e5) : Double.POSITIVE_INFINITY);
    }
    if (stored && dice.chance(0.05)) {
      flow.skip((long) dice.spread(1, 1e10));
    }
    return dice.chance(0.3) ? 0 : dice.before(3 * meanNs);
  }

  private void closedLoop(Flow flow, int messages, long stormNs) {
    world.after(dice.before(stormNs), () -> flow.closedLoop(dice.oneOf(List.of(1, 1, 4, 50))));
    flow.atMost(messages);
  }
}
