package dev.tactus.bench.durable;

import dev.tactus.bench.Rig;
import dev.tactus.bench.Suite;
import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.jvm.Remote;
import dev.tactus.bench.report.Bound;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Page;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Messages of 1 KiB a second, with a store on both sides. The extra system is a large backlog. */
public final class Durable implements Suite {
  static final int MESSAGE_BYTES = 1024;

  private static final String RATE = "1024";
  private static final String SHARE = "% of the rate in memory";
  private static final String STORED = "tactus";
  private static final String MEMORY = "tactus-memory";
  private static final String SQLITE = "sqlite";

  /** Each system's JVM is started and warmed up once. */
  private final Map<String, Jvm> jvms = new HashMap<>();

  /** A load that can be run for a time. */
  interface Load extends AutoCloseable {
    /** Returns messages a second. */
    double run(double seconds) throws Exception;

    @Override
    void close() throws IOException;
  }

  @Override
  public String name() {
    return "durable";
  }

  @Override
  public List<String> cases() {
    return List.of(RATE);
  }

  @Override
  public List<String> systems() {
    return List.of(STORED, MEMORY, SQLITE);
  }

  @Override
  public List<String> extraSystems() {
    return List.of(LargeBacklog.NAME);
  }

  @Override
  public void measure(Rig rig, String system) throws IOException {
    if (system.equals(LargeBacklog.NAME)) {
      LargeBacklog.measure(rig);
      return;
    }
    double leadIn = rig.leadIn(jvms.containsKey(system) || system.equals(SQLITE) ? 0.5 : 5);
    double seconds = rig.seconds(3);
    Jvm jvm = jvms.get(system);
    if (jvm == null) {
      jvm = rig.jvm(system, List.of(), Rig.SMALL_HEAP);
      jvms.put(system, jvm);
    }
    String folder = Files.createTempDirectory(rig.scratch(), system).toString();
    try (Remote<Load> load = jvm.open(() -> open(system, Path.of(folder)))) {
      load.ask(each -> each.run(leadIn));
      rig.record(RATE, system, load.ask(each -> each.run(seconds)));
    }
  }

  private static Load open(String system, Path folder) throws SQLException {
    return system.equals(SQLITE)
        ? new SingleRows(folder)
        : new Window(system.equals(STORED) ? folder : null);
  }

  @Override
  public void report(Page page) {
    Figures figures = page.figures();
    page.table("thousand messages of 1 KiB a second", cases(), 1e-3);
    double stored = figures.median(RATE, STORED);
    double share = 100 * stored / figures.median(RATE, MEMORY);
    if (!Double.isNaN(share)) {
      figures.add(SHARE, STORED, share);
      page.table("what the stores cost", List.of(SHARE), 1);
    }
    page.target(
        "stored ÷ SQLite's single rows", stored / figures.median(RATE, SQLITE), Bound.AT_LEAST, 5);
    LargeBacklog.report(page);
  }
}
