package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.protocol.api.Limits;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Handler;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Other peers of one receiver, who take as much of its room as they can get, and then idle, return,
 * vanish, freeze, go deaf or share a name.
 */
final class Crowd {
  /** Filling a larger room would take too long. */
  private static final long LARGEST_ROOM = 2 << 20;

  private final World world;
  private final Dice dice;
  private final Host receiver;
  private final List<Host> members = new ArrayList<>();
  private final List<Flow> flows = new ArrayList<>();
  private final List<Flow> liveFlows = new ArrayList<>();
  private boolean gone;

  Crowd(World world, Dice dice, Host receiver) {
    this.world = world;
    this.dice = dice;
    this.receiver = receiver;
  }

  /** Whether a crowd can fill this host's room, without pushing other peers off its list. */
  static boolean fits(Host host) {
    Limits limits = host.settings().limits();
    return limits.nodeBytes() <= LARGEST_ROOM && limits.peers() == Limits.DEFAULT.peers();
  }

  void gather() {
    for (int i = dice.between(2, 10); i > 0; i--) {
      String name = "x" + i;
      Host member = join(name);
      Flow flow = hoard(member);
      long soonNs = dice.spreadNs(1, 1_000);
      switch (dice.between(0, 8)) {
        case 0 -> later(soonNs, member::crash);
        case 1 -> later(soonNs, member::pause);
        case 2 -> later(soonNs, receiver.to(member)::cut);
        case 3 -> later(soonNs, () -> hoard(join(name)));
        case 4, 5 -> {
          later(dice.spreadNs(500, 6_000), () -> burst(flow));
          liveFlows.add(flow);
        }
        default -> liveFlows.add(flow);
      }
      world.runFor(dice.spreadNs(1, 500));
    }
    world.runFor(dice.before(3 * SECOND));
  }

  /** Ends all sending, and returns the flows of the members that nothing is wrong with. */
  List<Flow> stop() {
    gone = true;
    flows.forEach(Flow::stop);
    return liveFlows;
  }

  void leave() {
    members.forEach(Host::crash);
  }

  private Host join(String name) {
    Host member = world.start(name).keys(receiver.keys()).list(receiver);
    Faults link = Faults.NONE.withDelay(Duration.ofNanos(dice.spreadNs(0.1, 100)));
    world.link(member, receiver, dice.chance(0.3) ? link.withLoss(dice.spread(0.01, 0.2)) : link);
    members.add(member);
    return member;
  }

  /** A burst gets the channel its credit, and a trickle keeps it open. */
  private Flow hoard(Host member) {
    String channel = "crowd" + members.size();
    if (dice.chance(0.3)) {
      receiver.handle(channel, Handler.slow(dice.spreadNs(1, 100)));
    }
    Flow flow = member.flow(receiver, channel);
    burst(flow);
    flows.add(flow.steady(0.5));
    return flow;
  }

  private void burst(Flow flow) {
    int largest = receiver.settings().limits().largestAcceptable();
    int count = dice.between(1, 8);
    flow.size((int) dice.spread(largest / 8.0, largest) / count).send(count);
    flow.size(10);
  }

  private void later(long delayNs, Runnable action) {
    world.after(
        delayNs,
        () -> {
          if (!gone) {
            action.run();
          }
        });
  }
}
