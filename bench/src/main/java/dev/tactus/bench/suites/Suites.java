package dev.tactus.bench.suites;

import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.suites.calls.CallsSuite;
import dev.tactus.bench.suites.durable.DurableSuite;
import dev.tactus.bench.suites.links.LinksSuite;
import dev.tactus.bench.suites.sidecar.SidecarSuite;
import dev.tactus.bench.suites.sidecar.SoakSuite;
import java.util.Iterator;
import java.util.List;

/** The suites. Iterating gives their names. */
public final class Suites implements Iterable<String> {
  private static final List<Suite> ALL =
      List.of(
          new ThroughputSuite(),
          new LatencySuite(),
          new CostSuite(),
          new LinksSuite(),
          new CallsSuite(),
          new BulkSuite(),
          new BottleneckSuite(),
          new SharingSuite(),
          new MultipathSuite(),
          new DurableSuite(),
          new ProxySuite(),
          new IdleSuite(),
          new SidecarSuite(),
          new SoakSuite(),
          new ScalingSuite());

  /** Returns the suites of these names, where {@code all} stands for each one. */
  public static List<Suite> named(List<String> names) {
    List<String> known = names();
    for (String name : names) {
      if (!name.equals("all") && !known.contains(name)) {
        throw new IllegalArgumentException("no suite '" + name + "'; there are " + known);
      }
    }
    return ALL.stream()
        .filter(suite -> names.contains("all") || names.contains(suite.name()))
        .toList();
  }

  private static List<String> names() {
    return ALL.stream().map(Suite::name).toList();
  }

  @Override
  public Iterator<String> iterator() {
    return names().iterator();
  }
}
