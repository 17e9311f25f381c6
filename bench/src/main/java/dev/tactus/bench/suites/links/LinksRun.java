package dev.tactus.bench.suites.links;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.SendSchedule;
import dev.tactus.bench.network.IpTraffic;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** One run: every picked system on every picked link, all at once. */
final class LinksRun {
  private static final double LEAD_IN_SECONDS = 15;
  private static final double SECONDS = 180;
  private static final long HANDSHAKE_NS = 50 * BenchTime.SECOND;

  /** Time to hand out the schedules before the first is due. */
  private static final long START_NS = 500 * BenchTime.MS;

  /**
   * Systems get the same messages so far apart, so that they do not all need a core at the same
   * moment.
   */
  private static final long STAGGER_NS = 7 * BenchTime.MS;

  private record Cell(String system, LinkLoad load, LinkConnection connection) {
    SendSchedule schedule(long startNs) {
      return load.schedule().startingAt(startNs + LinksSuite.SYSTEMS.indexOf(system) * STAGGER_NS);
    }

    String name() {
      return system + " on " + load.link().name();
    }
  }

  /** What one variant of a system measured. Only its cheapest on each link counts. */
  private record Result(Cell cell, LatencyStats waits, LinkConnection.Counts counts) {
    double arrived() {
      return (double) Math.max(1, counts.arrived());
    }

    double cost() {
      IpTraffic both = counts.offered().out().plus(counts.offered().back());
      return cell.load()
          .link()
          .prices()
          .bill(
              both.packets() / arrived(), both.bytes() / arrived(), waits.meanNs() / BenchTime.MS);
    }
  }

  private final Harness harness;
  private final double leadIn;
  private final double seconds;
  private final List<LinkLoad> loads;
  private final List<SystemEndpoints> systems = new ArrayList<>();

  /** A system fails on a link only if all its variants do. */
  private final Map<String, IOException> failures = new LinkedHashMap<>();

  LinksRun(Harness harness, List<LinkProfile> links) {
    this.harness = harness;
    leadIn = harness.leadIn(LEAD_IN_SECONDS);
    seconds = harness.fixedSeconds(SECONDS);
    loads =
        links.stream()
            .map(link -> LinkLoad.draw(link, harness.runNumber(), leadIn, seconds))
            .toList();
  }

  void run(List<String> names) throws IOException {
    for (String name : names) {
      systems.add(new SystemEndpoints(harness, name));
    }
    List<Cell> cells = connect();
    long startNs = System.nanoTime() + START_NS;
    measure(start(cells, startNs), startNs);
    for (Cell cell : cells) {
      cell.connection().close();
    }
    loads.forEach(load -> recordWaits(load.link(), Systems.LOSSLESS, load.lossless()));
  }

  private List<Cell> connect() throws IOException {
    long fromNs = System.nanoTime();
    List<Cell> cells = new ArrayList<>();
    for (LinkLoad load : loads) {
      for (SystemEndpoints system : systems) {
        system.connect(load).forEach(each -> cells.add(new Cell(system.system(), load, each)));
      }
    }
    for (Cell cell : cells) {
      cell.connection().awaitHandshake(fromNs + HANDSHAKE_NS);
    }
    System.err.printf("  the handshakes took %.0f s%n", (System.nanoTime() - fromNs) / 1e9);
    return cells;
  }

  /** Returns the cells that are sending. One without a connection fails alone. */
  private List<Cell> start(List<Cell> cells, long startNs) {
    List<Cell> sending = new ArrayList<>();
    for (Cell cell : cells) {
      try {
        cell.connection().sendOnSchedule(cell.schedule(startNs));
        sending.add(cell);
      } catch (IOException e) {
        failures.put(cell.name(), e);
      }
    }
    return sending;
  }

  private void measure(List<Cell> cells, long startNs) throws IOException {
    // The first call of a kind loads classes, which is better done in the lead-in.
    counts(cells);
    BenchTime.sleepUntil(startNs + BenchTime.ns(leadIn));
    List<LinkConnection.Counts> before = counts(cells);
    long compiledMs = compilingMs();
    BenchTime.sleepUntil(startNs + BenchTime.ns(leadIn + seconds));
    List<LinkConnection.Counts> after = counts(cells);
    System.err.printf("  the compilers worked for %d ms of it%n", compilingMs() - compiledMs);

    long endNs = startNs + BenchTime.ns(leadIn + seconds + LinkLoad.GRACE_SECONDS);
    List<LatencyStats> waits = new ArrayList<>();
    for (Cell cell : cells) {
      waits.add(cell.connection().waits(cell.schedule(startNs), cell.load().first(), endNs));
    }
    for (Cell cell : cells) {
      cell.connection().unshape();
    }
    Map<String, Result> cheapest = new LinkedHashMap<>();
    for (int i = 0; i < cells.size(); i++) {
      Cell cell = cells.get(i);
      try {
        cell.connection().verify(after.get(i).arrived());
        Result result = new Result(cell, waits.get(i), after.get(i).minus(before.get(i)));
        cheapest.merge(
            cell.name(), result, BinaryOperator.minBy(Comparator.comparingDouble(Result::cost)));
      } catch (IOException e) {
        failures.put(cell.name(), e);
      }
    }
    cheapest.values().forEach(this::record);
    failures.keySet().removeAll(cheapest.keySet());
    failures.forEach(harness::fail);
  }

  private static List<LinkConnection.Counts> counts(List<Cell> cells) throws IOException {
    List<LinkConnection.Counts> counts = new ArrayList<>();
    for (Cell cell : cells) {
      counts.add(cell.connection().counts());
    }
    return counts;
  }

  private long compilingMs() throws IOException {
    long total = 0;
    for (SystemEndpoints system : systems) {
      total += system.compilingMs();
    }
    return total;
  }

  private void record(Result result) {
    Cell cell = result.cell();
    LatencyStats waits = result.waits();
    LinkProfile link = cell.load().link();
    if (Systems.named(cell.system()).variants().size() > 1) {
      System.err.println("  cheapest on " + link.name() + ": " + cell.connection().system());
    }
    double bytes = result.counts().offered().out().bytes() / result.arrived() / link.size();
    double missing = 100.0 * waits.missing() / (cell.load().end() - cell.load().first());
    recordWaits(link, cell.system(), waits);
    harness.record(link.caseOf("bytes"), cell.system(), bytes);
    harness.record(link.caseOf("cost"), cell.system(), result.cost());
    harness.record(link.caseOf("missing"), cell.system(), missing);
  }

  private void recordWaits(LinkProfile link, String system, LatencyStats waits) {
    harness.record(link.caseOf("mean"), system, waits.meanNs() / BenchTime.MS);
    harness.record(link.caseOf("p99"), system, waits.p99Ns() / BenchTime.MS);
  }
}
