package dev.tactus.bench.harness;

import dev.tactus.bench.report.SuiteReport;
import java.io.IOException;
import java.util.List;

/** A set of measurements. To add one, implement this and list it in {@code suites.Suites}. */
public interface Suite {
  /** Returns its name on the command line. */
  String name();

  /** Returns the cases that {@code --cases} can pick and {@code --json} prints. */
  List<String> cases();

  /** Returns the systems that run by default. */
  List<String> systems();

  /** Returns the systems that run only if {@code --systems} names them. */
  default List<String> extraSystems() {
    return List.of();
  }

  /** Does one run of one system: measures each selected case, and records it on the harness. */
  void measure(Harness harness, String system) throws IOException;

  /** Does one run of these systems. By default each has a trial of its own, one after another. */
  default void run(Harness harness, List<String> systems) throws IOException {
    for (String system : systems) {
      harness.trial(system, () -> measure(harness, system));
    }
  }

  /** Adds its tables, plots and targets to the report, which leaves out what was not measured. */
  void report(SuiteReport report);
}
