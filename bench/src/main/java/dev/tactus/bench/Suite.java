package dev.tactus.bench;

import dev.tactus.bench.report.Page;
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

  /** Takes one run of one system: each case that the rig wants, recorded on the rig. */
  void measure(Rig rig, String system) throws IOException;

  /** Takes one run of these systems. Unless the suite says otherwise, they take turns. */
  default void run(Rig rig, List<String> systems) throws IOException {
    for (String system : systems) {
      rig.turn(system, () -> measure(rig, system));
    }
  }

  /** Adds its tables, plots and targets to the page, which leaves out what was not measured. */
  void report(Page page);
}
