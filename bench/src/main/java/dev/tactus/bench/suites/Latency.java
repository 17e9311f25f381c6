package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Echo;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Pinger;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.load.Waits;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** The round trip of 64 bytes on loopback, in microseconds, with one message under way. */
final class Latency implements Suite {
  private static final int SIZE = 64;

  @Override
  public String name() {
    return "latency";
  }

  @Override
  public List<String> cases() {
    return List.of("p50", "p99");
  }

  @Override
  public List<String> systems() {
    List<String> usual = Lineup.beforePeers("tactus", "tactus-spin");
    return Lineup.then(usual, "tcp-cubic", Systems.LIMIT, "udp-netty", "udp-netty-spin");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    Transport transport = Systems.named(system);
    Pair pair =
        rig.pair(
            system,
            Network.LOOPBACK,
            Rig.SMALL_HEAP,
            cold -> exchange(cold, transport, 0, Pair.WarmUp.SECONDS));
    Waits trips = exchange(pair, transport, rig.leadIn(1), rig.seconds(1));
    rig.record("p50", system, trips.p50Ns() / 1e3);
    rig.record("p99", system, trips.p99Ns() / 1e3);
  }

  private static Waits exchange(Pair pair, Transport system, double leadIn, double seconds)
      throws IOException {
    Route route = pair.route(Goal.ROUND_TRIP);
    try (Remote<Echo> echo = pair.receiver().open(() -> new Echo(system, route, SIZE));
        Remote<Pinger> pinger = pair.sender().open(() -> new Pinger(system, route, SIZE))) {
      pinger.tell(end -> end.start(leadIn, seconds));
      Clock.sleep(leadIn + seconds);
      Waits trips = pinger.ask(Pinger::waits);
      echo.tell(Echo::count);
      return trips;
    }
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.table("round trip, microseconds", cases(), 1);
    page.target(
        "p50: Tactus / the better TCP",
        figures.median("p50", "tactus")
            / Math.min(figures.median("p50", "tcp"), figures.median("p50", "tcp-cubic")),
        Bound.AT_MOST,
        1);
    page.target(
        "p50: spinning Tactus / Aeron",
        figures.median("p50", "tactus-spin") / figures.median("p50", "aeron"),
        Bound.AT_MOST,
        1);
  }
}
