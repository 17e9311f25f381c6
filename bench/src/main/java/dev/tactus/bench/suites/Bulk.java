package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.link.Link;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.List;

/** Megabytes a second over the link, with no bottleneck. The cases are the loss in percent. */
final class Bulk implements Suite {
  static final int SIZE = 16 << 10;

  private static final int WARM_UP_LOSS = 1;

  @Override
  public String name() {
    return "bulk";
  }

  @Override
  public List<String> cases() {
    return List.of("0", "1", "5");
  }

  @Override
  public List<String> systems() {
    return Lineup.beforePeers("tactus");
  }

  @Override
  public List<String> extraSystems() {
    return List.of("tactus-keyed", "tactus-threads", "tcp-cubic");
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    for (String loss : cases()) {
      if (rig.wants(loss)) {
        rig.record(loss, system, bytesPerSecond(rig, system, Integer.parseInt(loss), 0) / 1e6);
      }
    }
  }

  /** Returns a system's JVMs on the link, which must be clean if they are new. */
  static Pair pair(Rig rig, Link link, String system) throws IOException {
    return rig.pair(system, link, Rig.SMALL_HEAP, pair -> warm(pair, link, system));
  }

  /** The link loses packets, or the code for that would be compiled while it is measured. */
  private static void warm(Pair pair, Link link, String system) throws IOException {
    try (Flow flow = Flow.open(pair, Systems.named(system), Goal.BULK, SIZE)) {
      link.lose(WARM_UP_LOSS);
      flow.flood(0, Pair.WarmUp.SECONDS);
      link.lose();
    }
  }

  /** Returns the goodput of a new connection. A bottleneck of 0 megabits is none. */
  static double bytesPerSecond(Rig rig, String system, int loss, int megabits) throws IOException {
    Link link = rig.link();
    try (Flow flow = Flow.open(pair(rig, link, system), Systems.named(system), Goal.BULK, SIZE)) {
      if (megabits > 0) {
        link.narrow(megabits);
      }
      link.lose(loss);
      double rate = flow.flood(rig.leadIn(1), rig.seconds(1.5));
      link.lose();
      return rate * SIZE;
    }
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.bars("bulk", "MB/s over a 20 ms round trip, by loss in percent", cases(), 1);
    page.table("MB/s, by loss in %", cases(), 1);
    for (String loss : List.of("1", "5")) {
      page.target(
          loss + "% loss: Tactus / TCP with BBR",
          figures.median(loss, "tactus") / figures.median(loss, "tcp"),
          Bound.AT_LEAST,
          1);
    }
  }
}
