package dev.tactus.bench.links;

import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import dev.tactus.bench.report.Spread;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** Messages at random moments on each {@link NamedLink}, beside TCP. */
public final class Links implements Suite {
  static final List<String> SYSTEMS = List.of("tactus", "tcp", "tcp-cubic");

  private static final List<String> FIGURES = List.of("mean", "p99", "bytes", "cost");

  @Override
  public String name() {
    return "links";
  }

  @Override
  public List<String> cases() {
    return NamedLink.ALL.stream().flatMap(link -> FIGURES.stream().map(link::caseOf)).toList();
  }

  @Override
  public List<String> systems() {
    return SYSTEMS;
  }

  /** The loads are light and a run is long, so the systems share one turn. */
  @Override
  public void run(Rig rig, List<String> systems) throws IOException {
    if (!systems.isEmpty()) {
      rig.turn(String.join(", ", systems), () -> measure(rig, systems));
    }
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    measure(rig, List.of(system));
  }

  private static void measure(Rig rig, List<String> systems) throws IOException {
    List<NamedLink> links =
        NamedLink.ALL.stream()
            .filter(link -> FIGURES.stream().map(link::caseOf).anyMatch(rig::wants))
            .toList();
    if (!links.isEmpty()) {
      new Measurement(rig, links).take(systems);
    }
  }

  @Override
  public void report(Page page) {
    page.table("mean wait, ms", casesOf("mean"), 1);
    page.table("p99 of the wait, ms", casesOf("p99"), 1);
    page.table("IP bytes out per byte of payload", casesOf("bytes"), 1);
    page.table("cost per message", casesOf("cost"), 1);
    page.table("% of messages missing at the end", casesOf("missing"), 1);
    Figures figures = page.figures();
    for (String mean : casesOf("mean")) {
      double ratio = figures.median(mean, "tactus") / figures.lowestRival(mean);
      page.target(mean + ": Tactus / the better TCP", ratio, Bound.AT_MOST, 1.05);
    }
    // A missing message counts as delivered, so a ratio alone could flatter Tactus.
    double missing =
        casesOf("missing").stream()
            .map(name -> figures.of(name).get("tactus"))
            .filter(Objects::nonNull)
            .mapToDouble(Spread::most)
            .max()
            .orElse(Double.NaN);
    page.target("% of Tactus's messages missing, at worst", missing, Bound.AT_MOST, 0);
  }

  private static List<String> casesOf(String figure) {
    return NamedLink.ALL.stream().map(link -> link.caseOf(figure)).toList();
  }
}
