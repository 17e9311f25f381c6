package dev.tactus.bench.suites.links;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.PoissonSchedule;
import dev.tactus.bench.network.LinkShape;
import dev.tactus.bench.network.ShapedLinks;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One system's two warm JVMs, and its own copy of each named link. */
final class SystemEndpoints {
  /** A TCP that falls behind keeps its whole backlog in direct memory. */
  private static final List<String> MEMORY =
      Stream.concat(Harness.SMALL_HEAP.stream(), Stream.of("-XX:MaxDirectMemorySize=2g")).toList();

  private static final double WARM_UP_SPEED = 10;
  private static final long WARM_UP_HANDSHAKE_NS = 30 * BenchTime.SECOND;

  private final String system;
  private final ShapedLinks links;
  private final int firstLane;
  private final JvmPair pair;

  SystemEndpoints(Harness harness, String system) throws IOException {
    this.system = system;
    links = harness.shapedLinks();
    firstLane =
        LinksSuite.SYSTEMS.stream()
            .takeWhile(earlier -> !earlier.equals(system))
            .mapToInt(earlier -> Systems.named(earlier).variants().size() * LinkProfile.ALL.size())
            .sum();
    pair = harness.pair(system, links, MEMORY, this::warmUp);
  }

  String system() {
    return system;
  }

  long compilingMs() throws IOException {
    return pair.compilingMs();
  }

  /** Starts to connect each variant, through its own copy of the load's link, with its loss. */
  List<LinkConnection> connect(LinkLoad load) throws IOException {
    LinkProfile link = load.link();
    List<LinkConnection> connections = new ArrayList<>();
    for (BenchTransport variant : transport(link).variants()) {
      int lane = laneOf(link) + connections.size() * LinkProfile.ALL.size();
      links.shape(lane, link.shape(), load.seed());
      connections.add(new LinkConnection(links, lane, pair, variant, link.size(), load.end()));
    }
    return connections;
  }

  private int laneOf(LinkProfile link) {
    return firstLane + LinkProfile.ALL.indexOf(link);
  }

  private BenchTransport transport(LinkProfile link) {
    return Systems.isTactus(system)
        ? Systems.tactus("tactus-keyed").at(link.prices())
        : Systems.named(system);
  }

  /** Plays all the links and loads at a higher speed, which exercises the same code paths. */
  private void warmUp(JvmPair cold) throws IOException {
    List<LinkConnection> lanes = new ArrayList<>();
    for (LinkProfile link : LinkProfile.ALL) {
      links.shape(laneOf(link), LinkShape.UNSHAPED, 0);
      lanes.add(new LinkConnection(links, laneOf(link), cold, transport(link), link.size(), 1));
    }
    for (LinkConnection lane : lanes) {
      lane.awaitHandshake(System.nanoTime() + WARM_UP_HANDSHAKE_NS);
    }
    for (int i = 0; i < lanes.size(); i++) {
      LinkProfile link = LinkProfile.ALL.get(i);
      links.shape(laneOf(link), link.shape().faster(WARM_UP_SPEED), i);
      PoissonSchedule schedule =
          PoissonSchedule.draw(link.perSecond() * WARM_UP_SPEED, JvmPair.WarmUp.SECONDS, i);
      lanes.get(i).sendOnSchedule(schedule.startingAt(System.nanoTime()));
    }
    BenchTime.sleep(JvmPair.WarmUp.SECONDS);
    for (LinkConnection lane : lanes) {
      lane.close();
    }
  }
}
