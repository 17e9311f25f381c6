package dev.tactus.bench.suites;

import dev.tactus.bench.Suite;
import dev.tactus.bench.durable.Durable;
import dev.tactus.bench.links.Links;
import dev.tactus.bench.sidecar.SidecarSuite;
import dev.tactus.bench.sidecar.SoakSuite;
import java.util.Iterator;
import java.util.List;

/** The suites. Iterating gives their names. */
public final class Suites implements Iterable<String> {
  private static final List<Suite> ALL =
      List.of(
          new Throughput(),
          new Latency(),
          new Cost(),
          new Links(),
          new Bulk(),
          new Bottleneck(),
          new Sharing(),
          new Durable(),
          new Proxy(),
          new Idle(),
          new SidecarSuite(),
          new SoakSuite(),
          new Scaling());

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
