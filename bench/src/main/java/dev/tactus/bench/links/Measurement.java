package dev.tactus.bench.links;

import dev.tactus.bench.Rig;
import dev.tactus.bench.link.Traffic;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Schedule;
import dev.tactus.bench.load.Waits;
import dev.tactus.bench.systems.Systems;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** One run: every picked system on every picked link, all at once. */
final class Measurement {
  private static final double LEAD_IN_SECONDS = 15;
  private static final double SECONDS = 180;
  private static final long HANDSHAKE_NS = 50 * Clock.SECOND;

  /** Time to hand out the schedules before the first is due. */
  private static final long START_NS = 500 * Clock.MS;

  /** Systems get the same messages so far apart, lest they all want a core at the same moment. */
  private static final long STAGGER_NS = 7 * Clock.MS;

  private record Cell(String system, Load load, Lane lane) {
    Schedule schedule(long startNs) {
      return load.schedule().startingAt(startNs + Links.SYSTEMS.indexOf(system) * STAGGER_NS);
    }

    String name() {
      return system + " on " + load.link().name();
    }
  }

  private final Rig rig;
  private final double leadIn;
  private final double seconds;
  private final List<Load> loads;
  private final List<Endpoints> systems = new ArrayList<>();

  Measurement(Rig rig, List<NamedLink> links) {
    this.rig = rig;
    leadIn = rig.leadIn(LEAD_IN_SECONDS);
    seconds = rig.undoubledSeconds(SECONDS);
    loads = links.stream().map(link -> Load.draw(link, rig.runNumber(), leadIn, seconds)).toList();
  }

  void take(List<String> names) throws IOException {
    for (String name : names) {
      systems.add(new Endpoints(rig, name));
    }
    List<Cell> cells = connect();
    long startNs = System.nanoTime() + START_NS;
    measure(start(cells, startNs), startNs);
    for (Cell cell : cells) {
      cell.lane().close();
    }
    loads.forEach(load -> recordWaits(load.link(), Systems.LOSSLESS, load.lossless()));
  }

  private List<Cell> connect() throws IOException {
    long fromNs = System.nanoTime();
    List<Cell> cells = new ArrayList<>();
    for (Load load : loads) {
      for (Endpoints system : systems) {
        cells.add(new Cell(system.system(), load, system.connect(load)));
      }
    }
    for (Cell cell : cells) {
      cell.lane().awaitHandshake(fromNs + HANDSHAKE_NS);
    }
    System.err.printf("  the handshakes took %.0f s%n", (System.nanoTime() - fromNs) / 1e9);
    return cells;
  }

  /** Returns the cells that are sending. One without a connection fails alone. */
  private List<Cell> start(List<Cell> cells, long startNs) {
    List<Cell> sending = new ArrayList<>();
    for (Cell cell : cells) {
      try {
        cell.lane().follow(cell.schedule(startNs));
        sending.add(cell);
      } catch (IOException e) {
        rig.fail(cell.name(), e);
      }
    }
    return sending;
  }

  private void measure(List<Cell> cells, long startNs) throws IOException {
    // The first call of a kind loads classes, which is better done in the lead-in.
    counts(cells);
    Clock.sleepUntil(startNs + Clock.ns(leadIn));
    List<Lane.Counts> before = counts(cells);
    long compiledMs = compilingMs();
    Clock.sleepUntil(startNs + Clock.ns(leadIn + seconds));
    List<Lane.Counts> after = counts(cells);
    System.err.printf("  the compilers worked for %d ms of it%n", compilingMs() - compiledMs);

    long endNs = startNs + Clock.ns(leadIn + seconds + Load.PATIENCE_SECONDS);
    List<Waits> waits = new ArrayList<>();
    for (Cell cell : cells) {
      waits.add(cell.lane().waits(cell.schedule(startNs), cell.load().first(), endNs));
    }
    for (Cell cell : cells) {
      cell.lane().clear();
    }
    for (int i = 0; i < cells.size(); i++) {
      Cell cell = cells.get(i);
      try {
        cell.lane().verify(after.get(i).arrived());
        record(cell, waits.get(i), after.get(i).minus(before.get(i)));
      } catch (IOException e) {
        rig.fail(cell.name(), e);
      }
    }
  }

  private static List<Lane.Counts> counts(List<Cell> cells) throws IOException {
    List<Lane.Counts> counts = new ArrayList<>();
    for (Cell cell : cells) {
      counts.add(cell.lane().counts());
    }
    return counts;
  }

  private long compilingMs() throws IOException {
    long total = 0;
    for (Endpoints system : systems) {
      total += system.compilingMs();
    }
    return total;
  }

  private void record(Cell cell, Waits waits, Lane.Counts counts) {
    NamedLink link = cell.load().link();
    Traffic out = counts.offered().out();
    Traffic both = out.plus(counts.offered().back());
    double arrived = (double) Math.max(1, counts.arrived());
    double cost =
        link.prices()
            .bill(both.packets() / arrived, both.bytes() / arrived, waits.meanNs() / Clock.MS);
    double missing = 100.0 * waits.missing() / (cell.load().end() - cell.load().first());
    recordWaits(link, cell.system(), waits);
    rig.record(link.caseOf("bytes"), cell.system(), out.bytes() / arrived / link.size());
    rig.record(link.caseOf("cost"), cell.system(), cost);
    rig.record(link.caseOf("missing"), cell.system(), missing);
  }

  private void recordWaits(NamedLink link, String system, Waits waits) {
    rig.record(link.caseOf("mean"), system, waits.meanNs() / Clock.MS);
    rig.record(link.caseOf("p99"), system, waits.p99Ns() / Clock.MS);
  }
}
