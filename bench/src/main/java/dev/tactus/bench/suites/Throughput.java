package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** Messages a second on loopback, on a 256 MiB heap. The cases are the sizes. */
final class Throughput implements Suite {
  @Override
  public String name() {
    return "throughput";
  }

  @Override
  public List<String> cases() {
    return List.of("64", "1024");
  }

  @Override
  public List<String> systems() {
    List<String> usual = Lineup.beforePeers("tactus", "tactus-keyed", "tactus-threads");
    return Lineup.then(usual, "tcp-cubic", "packed-tcp", Systems.LIMIT);
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-spin", "tcp-nagle");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    Transport transport = Systems.named(system);
    Pair pair =
        rig.pair(system, Network.LOOPBACK, Rig.SMALL_HEAP, Flow.warmUp(transport, Goal.RATE, 64));
    for (String size : cases()) {
      if (rig.wants(size)) {
        try (Flow flow = Flow.open(pair, transport, Goal.RATE, Integer.parseInt(size))) {
          rig.record(size, system, flow.flood(rig.leadIn(1), rig.seconds(1)));
        }
      }
    }
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.bars("throughput", "Thousand messages a second on loopback, by bytes", cases(), 1e-3);
    page.table("thousand messages/s, by bytes", cases(), 1e-3);
    page.target(
        "64 bytes: Tactus / the fastest peer",
        figures.median("64", "tactus") / figures.highestRival("64"),
        Bound.AT_LEAST,
        1.2);
    page.target(
        "1 KiB: Tactus / the better TCP",
        figures.median("1024", "tactus")
            / Math.max(figures.median("1024", "tcp"), figures.median("1024", "tcp-cubic")),
        Bound.AT_LEAST,
        1);
    page.target(
        "1 KiB: keyed Tactus / QUIC",
        figures.median("1024", "tactus-keyed") / figures.median("1024", "quic"),
        Bound.AT_LEAST,
        3);
  }
}
