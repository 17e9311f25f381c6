package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.ProtocolEndpoint;
import dev.tactus.protocol.api.EndpointListener;
import dev.tactus.protocol.api.PeerState;
import java.lang.management.ManagementFactory;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Counts what one node does and keeps for each peer. Nothing is timed. */
class ManyPeersTest {
  private Endpoint hubEndpoint;
  private EndpointListener hubEvents;

  private record PerPeer(double polls, double datagrams, double heapBytes) {}

  @Test
  void workAndMemoryForEachPeerStayLevelFromAThousandToTenThousand() {
    PerPeer few = measure(1_000);
    PerPeer many = measure(10_000);
    System.out.printf(
        "seed %d; 1,000 peers: %s; 10,000 peers: %s%n", TwoHostTestBase.SEED, few, many);

    assertThat(many.polls).isLessThan(1.2 * few.polls);
    assertThat(many.datagrams).isLessThan(1.2 * few.datagrams);
    assertThat(many.heapBytes).isBetween(500.0, 1.2 * few.heapBytes);
  }

  private PerPeer measure(int peers) {
    long[] work = serve(peers);
    hubEvents = null;
    long withHub = heapInUse();
    hubEndpoint = null;
    double heapBytes = withHub - heapInUse();
    return new PerPeer((double) work[0] / peers, (double) work[1] / peers, heapBytes / peers);
  }

  /**
   * Peers call in over 10 s. Returns the hub's polls and datagrams for 5 s in which each peer then
   * sends one message.
   */
  private long[] serve(int peers) {
    World world =
        new World(
            TwoHostTestBase.SEED,
            (settings, events, random) -> {
              if (!settings.name().equals("hub")) {
                return new ProtocolEndpoint(settings, events, random);
              }
              hubEvents = events;
              hubEndpoint = new ProtocolEndpoint(settings, detachableEvents(), random);
              return hubEndpoint;
            });
    Host hub = world.start("hub");
    List<Host> callers = new ArrayList<>();
    for (int i = 0; i < peers; i++) {
      Host caller = world.start("peer" + i);
      world.link(caller, hub, TwoHostTestBase.CLEAN);
      callers.add(caller.list(hub));
      caller.flow(hub, "hello").send();
      world.runFor(10 * SECOND / peers);
    }
    world.settle(30 * SECOND);

    long pollsBefore = hub.polls();
    long datagramsBefore = sentTo(callers, hub);
    SplittableRandom random = world.random();
    for (Host caller : callers) {
      world.after(random.nextLong(4 * SECOND), () -> caller.flow(hub, "hello").send());
    }
    world.runFor(5 * SECOND);
    long[] work = {hub.polls() - pollsBefore, sentTo(callers, hub) - datagramsBefore};
    world.settle(5 * SECOND);
    assertThat(hub.endpoint().report())
        .hasSize(peers)
        .allMatch(peer -> peer.state() == PeerState.UP && peer.messages().delivered() == 2);
    return work;
  }

  /** Lets the hub's endpoint be weighed without the world that its events lead to. */
  private EndpointListener detachableEvents() {
    return (EndpointListener)
        Proxy.newProxyInstance(
            EndpointListener.class.getClassLoader(),
            new Class<?>[] {EndpointListener.class},
            (proxy, method, arguments) -> method.invoke(hubEvents, arguments));
  }

  private static long sentTo(List<Host> callers, Host hub) {
    return callers.stream().mapToLong(caller -> hub.to(caller).datagrams()).sum();
  }

  /** The serial collector leaves some garbage in place, except in every fourth full collection. */
  private static long heapInUse() {
    long least = Long.MAX_VALUE;
    for (int i = 0; i < 4; i++) {
      System.gc();
      least = Math.min(least, ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
    }
    return least;
  }
}
