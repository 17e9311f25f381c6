package dev.tactus.bench.suites.links;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.MedianRange;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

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

  /**
   * The loads are light and a run is long, so the systems share one trial. One with variants runs a
   * pair of programs for each, on each link, and gets a trial of its own.
   */
  @Override
  public void run(Harness harness, List<String> systems) throws IOException {
    List<String> light = new ArrayList<>();
    for (String system : systems) {
      if (Systems.named(system).variants().size() > 1) {
        harness.trial(system, () -> measure(harness, system));
      } else {
        light.add(system);
      }
    }
    if (!light.isEmpty()) {
      harness.trial(String.join(", ", light), () -> measure(harness, light));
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
    for (String mean : casesOf("mean")) {
      double ofTcp = Math.min(results.median(mean, "tcp"), results.median(mean, "tcp-cubic"));
      double ratio = results.median(mean, "tactus") / ofTcp;
      report.target(mean + ": Tactus / the better TCP", ratio, TargetBound.AT_MOST, 1.05);
    }
    for (LinkProfile link : LinkProfile.ALL) {
      String cost = link.caseOf("cost");
      double ratio = results.median(cost, "tactus") / results.lowestCompetitor(cost);
      report.target(cost + ": Tactus / the best peer", ratio, TargetBound.AT_MOST, 1);
    }
    for (LinkProfile link : LinkProfile.ALL) {
      String what = link.name() + ": Tactus / a peer, in the better of p99 and bytes, at worst";
      report.target(what, nearestPeer(results, link), TargetBound.AT_MOST, 1);
    }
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

  /** Above 1, some peer has both a shorter p99 and fewer bytes. Without figures it is NaN. */
  private static double nearestPeer(BenchResults results, LinkProfile link) {
    return SYSTEMS.stream()
        .filter(Systems::isCompetitor)
        .mapToDouble(
            peer ->
                Math.min(
                    ratio(results, link.caseOf("p99"), peer),
                    ratio(results, link.caseOf("bytes"), peer)))
        .filter(ratio -> !Double.isNaN(ratio))
        .max()
        .orElse(Double.NaN);
  }

  private static double ratio(BenchResults results, String name, String peer) {
    return results.median(name, "tactus") / results.median(name, peer);
  }

  private static List<String> casesOf(String figure) {
    return LinkProfile.ALL.stream().map(link -> link.caseOf(figure)).toList();
  }
}
