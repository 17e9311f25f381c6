package dev.tactus.bench.suites.links;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.MedianRange;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** Messages at random moments on each {@link LinkProfile}, beside TCP, kcptun and SRT. */
public final class LinksSuite implements Suite {
  static final List<String> SYSTEMS = List.of("tactus", "tcp", "tcp-cubic", "kcptun", "srt");

  private static final List<String> FIGURES = List.of("mean", "p99", "bytes", "cost");

  @Override
  public String name() {
    return "links";
  }

  @Override
  public List<String> cases() {
    return LinkProfile.ALL.stream().flatMap(link -> FIGURES.stream().map(link::caseOf)).toList();
  }

  @Override
  public List<String> systems() {
    return SYSTEMS;
  }

  /** The loads are light and a run is long, so the systems share one trial. */
  @Override
  public void run(Harness harness, List<String> systems) throws IOException {
    if (!systems.isEmpty()) {
      harness.trial(String.join(", ", systems), () -> measure(harness, systems));
    }
  }

  @Override
  public void measure(Harness harness, String system) throws IOException {
    measure(harness, List.of(system));
  }

  private static void measure(Harness harness, List<String> systems) throws IOException {
    List<LinkProfile> links =
        LinkProfile.ALL.stream()
            .filter(link -> FIGURES.stream().map(link::caseOf).anyMatch(harness::isSelected))
            .toList();
    if (!links.isEmpty()) {
      new LinksRun(harness, links).run(systems);
    }
  }

  @Override
  public void report(SuiteReport report) {
    report.table("mean wait, ms", casesOf("mean"), 1);
    report.table("p99 of the wait, ms", casesOf("p99"), 1);
    report.table("IP bytes out per byte of payload", casesOf("bytes"), 1);
    report.table("cost per message", casesOf("cost"), 1);
    report.table("% of messages missing at the end", casesOf("missing"), 1);
    BenchResults results = report.results();
    for (LinkProfile link : LinkProfile.ALL) {
      String cost = link.caseOf("cost");
      double ratio = results.median(cost, "tactus") / results.lowestCompetitor(cost);
      report.target(cost + ": Tactus / the best peer", ratio, TargetBound.AT_MOST, 1);
    }
    long beaten = LinkProfile.ALL.stream().filter(link -> isBeaten(results, link)).count();
    report.target(
        "links where a peer has a shorter p99 and fewer bytes",
        (double) beaten,
        TargetBound.AT_MOST,
        0);
    // A missing message counts as delivered, so a ratio alone could flatter Tactus.
    double missing =
        casesOf("missing").stream()
            .map(name -> results.of(name).get("tactus"))
            .filter(Objects::nonNull)
            .mapToDouble(MedianRange::max)
            .max()
            .orElse(Double.NaN);
    report.target("% of Tactus's messages missing, at worst", missing, TargetBound.AT_MOST, 0);
  }

  private static boolean isBeaten(BenchResults results, LinkProfile link) {
    return SYSTEMS.stream()
        .anyMatch(
            peer ->
                Stream.of("p99", "bytes")
                    .map(link::caseOf)
                    .allMatch(name -> results.median(name, peer) < results.median(name, "tactus")));
  }

  private static List<String> casesOf(String figure) {
    return LinkProfile.ALL.stream().map(link -> link.caseOf(figure)).toList();
  }
}
