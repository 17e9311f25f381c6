package dev.tactus.cli.histories;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.SendTerms;
import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.HandlerModel;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * The real protocol under random load and faults, in virtual time. The simulator's own checker
 * watches it, so its histories are sound.
 */
final class SimulatedRun {
  private static final long LOAD_NS = 40 * SECOND;
  private static final long DAY_NS = 86_400 * SECOND;

  /** Each is named for what its messages or its handler do. */
  private static final List<String> CHANNELS =
      List.of("plain", "unordered", "deadline", "worth", "latest", "slow", "rejected", "calls");

  private final World world;
  private final SplittableRandom random;
  private final List<SimulatedNode> nodes = new ArrayList<>();
  private boolean loading = true;

  private SimulatedRun(long seed) {
    world = new World(seed);
    random = world.random();
    Map<TrackedMessage, HistoryEvent.Send> sends = new HashMap<>();
    boolean sharedClock = random.nextBoolean();
    for (String name : List.of("a", "b", "c").subList(0, random.nextInt(2, 4))) {
      Host host = world.host(EndpointSettings.named(name));
      nodes.add(configure(new SimulatedNode(world, host, oneIn(3), sharedClock, sends)));
    }
  }

  static Histories histories(long seed) {
    SimulatedRun run = new SimulatedRun(seed);
    run.play();
    return new Histories(run.nodes.stream().flatMap(node -> node.lines().stream()).toList());
  }

  private SimulatedNode configure(SimulatedNode node) {
    Prices prices = pick(List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED));
    StrategyKind strategy = oneIn(5) ? StrategyKind.HEARTBEAT : StrategyKind.AUTO;
    for (String channel : CHANNELS) {
      node.host.policy(channel, new ChannelPolicy(prices, strategy, !channel.equals("unordered")));
    }
    node.host.handle("slow", HandlerModel.slow(100 * MILLISECOND));
    node.host.handle("rejected", HandlerModel.rejecting(1));
    if (oneIn(6)) {
      long bytes = random.nextLong(8_000_000, 12_000_000);
      node.host.budget(BudgetTerms.of(bytes, DAY_NS), node.store);
      node.budgetBytesPerDay = bytes;
    }
    return node;
  }

  private void play() {
    nodes.forEach(SimulatedNode::start);
    for (SimulatedNode node : nodes) {
      for (SimulatedNode peer : nodes) {
        if (peer != node) {
          connect(node, peer);
        }
      }
      world.after(random.nextLong(LOAD_NS / 2), () -> disturb(node));
    }
    Host one = nodes.get(0).host;
    Host other = nodes.get(1).host;
    long cutNs = random.nextLong(LOAD_NS / 2);
    world.after(cutNs, () -> world.partition(one, other));
    world.after(cutNs + random.nextLong(LOAD_NS / 2), () -> world.heal(one, other));
    runFor(LOAD_NS);
    loading = false;
    runFor(10 * SECOND);
    world.settle(DAY_NS);
    nodes.forEach(SimulatedNode::close);
    runFor(6 * SECOND);
  }

  private void runFor(long durationNs) {
    world.runUntil(
        () -> {
          nodes.forEach(SimulatedNode::noticeStop);
          return false;
        },
        durationNs);
  }

  private void connect(SimulatedNode node, SimulatedNode peer) {
    node.host.list(peer.host);
    String faults = "loss=%d%%,delay=%dms,duplicate=2%%,reorder=5%%,rate=%dkbit";
    node.host
        .to(peer.host)
        .faults(
            Faults.parse(
                faults.formatted(
                    random.nextInt(25), random.nextInt(1, 150), 128 << random.nextInt(8))));
    for (String channel : CHANNELS) {
      if (channel.equals("plain") || oneIn(2)) {
        boolean call = channel.equals("calls");
        Flow flow =
            node.host.flow(peer.host, call ? ChannelKind.REQUESTS.internalName(channel) : channel);
        sendLater(node, peer, channel, node.store && !call ? flow.stored() : flow);
      }
    }
    writeLedgerLater(node, peer);
  }

  private void writeLedgerLater(SimulatedNode node, SimulatedNode peer) {
    world.after(
        SECOND,
        () -> {
          node.writeLedger(peer.host);
          writeLedgerLater(node, peer);
        });
  }

  private void sendLater(SimulatedNode node, SimulatedNode peer, String channel, Flow flow) {
    world.after(
        1 + (long) (random.nextExponential() * SECOND),
        () -> {
          if (loading) {
            if (node.host.isActive()) {
              send(node, peer, channel, flow);
            }
            sendLater(node, peer, channel, flow);
          }
        });
  }

  private void send(SimulatedNode node, SimulatedNode peer, String channel, Flow flow) {
    boolean call = channel.equals("calls");
    long lifetimeNs = channel.equals("deadline") ? random.nextLong(1, 4) * SECOND : Time.NEVER;
    boolean worth = channel.equals("worth");
    String key = channel.equals("latest") ? "k" + random.nextInt(2) : null;
    boolean overBudget = node.budgetBytesPerDay > 0 && oneIn(200);
    TrackedMessage message =
        flow.size(overBudget ? 9_000_000 : random.nextInt(4, oneIn(20) ? 5_000 : 200))
            .deadline(lifetimeNs)
            .worth(worth ? random.nextDouble(100) : Double.POSITIVE_INFINITY)
            .replacing(key)
            .send();
    double deadlineMs = lifetimeNs == Time.NEVER ? Double.POSITIVE_INFINITY : Time.toMs(lifetimeNs);
    boolean ordered = !call && !channel.equals("unordered");
    node.onSent(peer.host, channel, message, new SendTerms(ordered, deadlineMs, worth, key, call));
  }

  /** A store keeps what a close fails, which the simulator does not model, so those only crash. */
  private void disturb(SimulatedNode node) {
    long forNs = random.nextLong(MILLISECOND, 14 * SECOND);
    int kind = random.nextInt(4);
    if (kind == 0) {
      node.setPaused(true);
      world.after(forNs, () -> node.setPaused(false));
    } else if (kind == 1 && !node.store) {
      node.close();
      world.after(5 * SECOND + forNs, node::start);
    } else if (kind < 3) {
      node.host.crash();
      world.after(forNs, node::start);
    }
  }

  private boolean oneIn(int count) {
    return random.nextInt(count) == 0;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
