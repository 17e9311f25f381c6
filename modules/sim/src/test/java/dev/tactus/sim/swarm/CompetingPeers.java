package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.Limits;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.HandlerModel;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Other peers of one receiver, which take as much of its receive buffer as they can. They then
 * idle, send again, crash, freeze, stop receiving or share a name.
 */
final class CompetingPeers {
  /** Filling a larger buffer would take too long. */
  private static final long MAX_BUFFER_BYTES = 2 << 20;

  private final World world;
  private final RandomChoices choices;
  private final Host receiver;
  private final List<Host> members = new ArrayList<>();
  private final List<Flow> flows = new ArrayList<>();
  private final List<Flow> liveFlows = new ArrayList<>();
  private boolean stopped;

  CompetingPeers(World world, RandomChoices choices, Host receiver) {
    this.world = world;
    this.choices = choices;
    this.receiver = receiver;
  }

  /**
   * Whether such peers can fill this host's receive buffer, without pushing other peers off its
   * list.
   */
  static boolean fits(Host host) {
    Limits limits = host.settings().limits();
    return limits.nodeBytes() <= MAX_BUFFER_BYTES && limits.peers() == Limits.DEFAULT.peers();
  }

  void start() {
    for (int i = choices.between(2, 10); i > 0; i--) {
      String name = "x" + i;
      Host member = join(name);
      Flow flow = takeCredit(member);
      long soonNs = choices.logUniformNs(1, 1_000);
      switch (choices.between(0, 8)) {
        case 0 -> later(soonNs, member::crash);
        case 1 -> later(soonNs, member::pause);
        case 2 -> later(soonNs, receiver.to(member)::cut);
        case 3 -> later(soonNs, () -> takeCredit(join(name)));
        case 4, 5 -> {
          later(choices.logUniformNs(500, 6_000), () -> burst(flow));
          liveFlows.add(flow);
        }
        default -> liveFlows.add(flow);
      }
      world.runFor(choices.logUniformNs(1, 500));
    }
    world.runFor(choices.below(3 * SECOND));
  }

  /** Ends all sending, and returns the flows of the members that nothing is wrong with. */
  List<Flow> stop() {
    stopped = true;
    flows.forEach(Flow::stop);
    return liveFlows;
  }

  void leave() {
    members.forEach(Host::crash);
  }

  private Host join(String name) {
    Host member = world.start(name).keys(receiver.keys()).list(receiver);
    Faults link = Faults.NONE.withDelay(Duration.ofNanos(choices.logUniformNs(0.1, 100)));
    world.link(
        member,
        receiver,
        choices.chance(0.3) ? link.withLoss(choices.logUniform(0.01, 0.2)) : link);
    members.add(member);
    return member;
  }

  /** A burst gets the channel its credit, and a trickle keeps it open. */
  private Flow takeCredit(Host member) {
    String channel = "crowd" + members.size();
    if (choices.chance(0.3)) {
      receiver.handle(channel, HandlerModel.slow(choices.logUniformNs(1, 100)));
    }
    Flow flow = member.flow(receiver, channel);
    burst(flow);
    flows.add(flow.steady(0.5));
    return flow;
  }

  private void burst(Flow flow) {
    int largest = receiver.settings().limits().largestAcceptable();
    int count = choices.between(1, 8);
    flow.size((int) choices.logUniform(largest / 8.0, largest) / count).send(count);
    flow.size(10);
  }

  private void later(long delayNs, Runnable action) {
    world.after(
        delayNs,
        () -> {
          if (!stopped) {
            action.run();
          }
        });
  }
}
