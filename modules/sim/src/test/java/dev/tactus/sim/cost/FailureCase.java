package dev.tactus.sim.cost;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.util.SplittableRandom;

/** An idle node that watches a peer, whose process and link fail in turns at random times. */
record FailureCase(Prices prices, double loss, double meanUpSeconds, int failures) {
  private static final long DOWN_NS = 6 * SECOND;
  private static final int LOOKS = 8;

  /** The bill from outside, how often δ changed, and how long the peer was up. */
  record Run(double cost, int periodChanges, long falseSuspicions, double upMs) {}

  /** The same seed gives the same failures, whatever δ is pinned. 0 pins none. */
  Run run(long pinnedNs, long seed) {
    World world = new World(seed);
    Host a = world.start(HostPair.settings("a", prices, StrategyKind.AUTO, pinnedNs));
    // The peer hardly watches in return, so the datagrams are those of our watch.
    EndpointSettings usual = HostPair.settings("b", Prices.METERED, StrategyKind.AUTO, 0);
    Host b =
        world.start(
            new EndpointSettings("b", usual.policy(), 0, 3600 * SECOND, 1200, Limits.DEFAULT));
    world.link(a, b, Faults.parse("delay=20ms,loss=" + loss));
    a.list(b);
    SplittableRandom random = new SplittableRandom(seed);
    double unnoticedMs = 0;
    double upMs = 0;
    long noticed = 0;
    int changes = 0;
    double periodMs = 0;
    for (int i = 0; i < failures; i++) {
      long upNs = (long) (meanUpSeconds * SECOND * random.nextExponential());
      upMs += Time.toMs(upNs);
      for (int look = 0; look < LOOKS; look++) {
        world.runFor(upNs / LOOKS);
        double presentMs = a.report(b).link().requestedHeartbeatMs();
        changes += presentMs == periodMs ? 0 : 1;
        periodMs = presentMs;
      }
      long failedNs = world.nowNs();
      int known = a.peerChanges().size();
      fail(world, a, b, i % 2 == 0);
      for (Host.PeerChange change : a.peerChanges().subList(known, a.peerChanges().size())) {
        if (change.event() == PeerEvent.SUSPECTED) {
          unnoticedMs += Time.toMs(change.atNs() - failedNs);
          noticed++;
        }
      }
    }
    long falseSuspicions =
        a.peerChanges().stream().filter(change -> change.event() == PeerEvent.SUSPECTED).count()
            - noticed;
    double datagrams = a.to(b).datagrams() + b.to(a).datagrams() + 1000 * falseSuspicions;
    double bytes = a.to(b).bytes() + b.to(a).bytes();
    double cost = prices.bill(datagrams, bytes, unnoticedMs + 5000 * falseSuspicions);
    return new Run(cost, changes, falseSuspicions, upMs);
  }

  private static void fail(World world, Host a, Host b, boolean crash) {
    if (crash) {
      b.crash();
      world.runFor(DOWN_NS);
      b.start();
    } else {
      world.partition(a, b);
      world.runFor(DOWN_NS);
      world.heal(a, b);
    }
  }
}
