package dev.tactus.bench.suites.durable;

import dev.tactus.bench.harness.Harness;
import dev.tactus.bench.harness.Suite;
import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.jvm.RemoteObject;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.SuiteReport;
import dev.tactus.bench.report.TargetBound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Messages of 1 KiB a second, with a store on both sides. The extra system is a large backlog. */
public final class DurableSuite implements Suite {
  static final int MESSAGE_BYTES = 1024;

  private static final String RATE = "1024";
  private static final String SHARE = "% of the rate in memory";
  private static final String STORED = "tactus";
  private static final String MEMORY = "tactus-memory";
  private static final String SQLITE = "sqlite";

  /** Each system's JVM is started and warmed up once. */
  private final Map<String, ChildJvm> jvms = new HashMap<>();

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
  public void measure(Harness harness, String system) throws IOException {
    if (system.equals(LargeBacklog.NAME)) {
      LargeBacklog.measure(harness);
      return;
    }
    double leadIn = harness.leadIn(jvms.containsKey(system) || system.equals(SQLITE) ? 0.5 : 5);
    double seconds = harness.seconds(3);
    ChildJvm jvm = jvms.get(system);
    if (jvm == null) {
      jvm = harness.jvm(system, List.of(), Harness.SMALL_HEAP);
      jvms.put(system, jvm);
    }
    String folder = Files.createTempDirectory(harness.scratch(), system).toString();
    try (RemoteObject<Load> load = jvm.open(() -> open(system, Path.of(folder)))) {
      load.call(each -> each.run(leadIn));
      harness.record(RATE, system, load.call(each -> each.run(seconds)));
    }
  }

  private static Load open(String system, Path folder) throws SQLException {
    return system.equals(SQLITE)
        ? new SqliteBaseline(folder)
        : new WindowedLoad(system.equals(STORED) ? folder : null);
  }

  @Override
  public void report(SuiteReport report) {
    BenchResults results = report.results();
    report.table("thousand messages of 1 KiB a second", cases(), 1e-3);
    double stored = results.median(RATE, STORED);
    double share = 100 * stored / results.median(RATE, MEMORY);
    if (!Double.isNaN(share)) {
      results.add(SHARE, STORED, share);
      report.table("what the stores cost", List.of(SHARE), 1);
    }
    report.target(
        "stored ÷ SQLite's single rows",
        stored / results.median(RATE, SQLITE),
        TargetBound.AT_LEAST,
        5);
    LargeBacklog.report(report);
  }
}
