package dev.tactus.bench.links;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.link.Shape;
import dev.tactus.bench.link.ShapedLinks;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.PoissonSchedule;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One system's two warm JVMs, and its own copy of each named link. */
final class Endpoints {
  /** A TCP that falls behind keeps its whole backlog in direct memory. */
  private static final List<String> MEMORY =
      Stream.concat(Rig.SMALL_HEAP.stream(), Stream.of("-XX:MaxDirectMemorySize=2g")).toList();

  private static final double WARM_UP_SPEED = 10;
  private static final long WARM_UP_HANDSHAKE_NS = 30 * Clock.SECOND;

  private final String system;
  private final ShapedLinks links;
  private final int firstLane;
  private final Pair pair;

  Endpoints(Rig rig, String system) throws IOException {
    this.system = system;
    links = rig.shapedLinks();
    firstLane = Links.SYSTEMS.indexOf(system) * NamedLink.ALL.size();
    pair = rig.pair(system, links, MEMORY, this::warmUp);
  }

  String system() {
    return system;
  }

  long compilingMs() throws IOException {
    return pair.compilingMs();
  }

  /** Starts to connect through the load's link, with its loss. */
  Lane connect(Load load) throws IOException {
    NamedLink link = load.link();
    links.shape(laneOf(link), link.shape(), load.seed());
    return new Lane(links, laneOf(link), pair, transport(link), link.size(), load.end());
  }

  private int laneOf(NamedLink link) {
    return firstLane + NamedLink.ALL.indexOf(link);
  }

  private Transport transport(NamedLink link) {
    return Systems.isOurs(system)
        ? Systems.tactus("tactus-keyed").at(link.prices())
        : Systems.named(system);
  }

  /** Plays all the links and loads at a higher speed, which takes the code the same ways. */
  private void warmUp(Pair cold) throws IOException {
    List<Lane> lanes = new ArrayList<>();
    for (NamedLink link : NamedLink.ALL) {
      links.shape(laneOf(link), Shape.CLEAR, 0);
      lanes.add(new Lane(links, laneOf(link), cold, transport(link), link.size(), 1));
    }
    for (Lane lane : lanes) {
      lane.awaitHandshake(System.nanoTime() + WARM_UP_HANDSHAKE_NS);
    }
    for (int i = 0; i < lanes.size(); i++) {
      NamedLink link = NamedLink.ALL.get(i);
      links.shape(laneOf(link), link.shape().faster(WARM_UP_SPEED), i);
      PoissonSchedule schedule =
          PoissonSchedule.draw(link.perSecond() * WARM_UP_SPEED, Pair.WarmUp.SECONDS, i);
      lanes.get(i).follow(schedule.startingAt(System.nanoTime()));
    }
    Clock.sleep(Pair.WarmUp.SECONDS);
    for (Lane lane : lanes) {
      lane.close();
    }
  }
}
