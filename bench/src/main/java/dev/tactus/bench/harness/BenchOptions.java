package dev.tactus.bench.harness;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What to measure, and for how long. */
public final class BenchOptions {
  static final int FULL_RUNS = 5;

  @Option(
      names = "--quick",
      description = "One run in place of five. Short cells take twice the time.")
  boolean quick;

  @Option(names = "--runs", paramLabel = "N", description = "Runs of each cell.")
  @Nullable Integer runs;

  @Option(names = "--seconds", paramLabel = "S", description = "Measured time of each cell.")
  @Nullable Double seconds;

  @Option(names = "--lead-in", paramLabel = "S", description = "Load before the measured time.")
  @Nullable Double leadIn;

  @Option(names = "--systems", split = ",", paramLabel = "NAME", description = "Only these.")
  public List<String> systems = new ArrayList<>();

  @Option(
      names = "--cases",
      split = ",",
      paramLabel = "NAME",
      description = "Only these. 'realtime' picks each case that starts with 'realtime/'.")
  List<String> cases = new ArrayList<>();

  @Option(names = "--fresh", description = "New JVMs for each run.")
  boolean fresh;

  @Option(
      names = "--jvm",
      paramLabel = "OPTION",
      description = "An option for the measured JVMs. {} in it becomes a name like tcp-sender.")
  List<String> jvm = new ArrayList<>();

  public int runs() {
    return runs != null ? runs : quick ? 1 : FULL_RUNS;
  }

  public boolean isSelected(String name) {
    return cases.isEmpty() || cases.stream().anyMatch(selector -> matches(selector, name));
  }

  private static boolean matches(String selector, String name) {
    return name.equals(selector) || name.startsWith(selector + "/");
  }

  List<String> systemsOf(Suite suite) {
    return systems.isEmpty() ? suite.systems() : offered(suite).filter(systems::contains).toList();
  }

  private static Stream<String> offered(Suite suite) {
    return Stream.concat(suite.systems().stream(), suite.extraSystems().stream());
  }

  /** Whether this is the whole of each suite, by the method that the docs state. */
  public boolean isFull() {
    return runs() >= FULL_RUNS && systems.isEmpty() && cases.isEmpty() && jvm.isEmpty();
  }

  public void check(List<Suite> suites) {
    requireRange("--runs", runs(), 1, 1000);
    requireRange("--seconds", seconds == null ? 1 : seconds, 0.1, 600);
    requireRange("--lead-in", leadIn == null ? 0 : leadIn, 0, 600);
    List<String> knownSystems = suites.stream().flatMap(BenchOptions::offered).distinct().toList();
    for (String selector : systems) {
      if (!knownSystems.contains(selector)) {
        throw new IllegalArgumentException(
            "no system '" + selector + "'; there are " + knownSystems);
      }
    }
    List<String> knownCases = suites.stream().flatMap(s -> s.cases().stream()).distinct().toList();
    for (String selector : cases) {
      if (knownCases.stream().noneMatch(name -> matches(selector, name))) {
        throw new IllegalArgumentException("no case '" + selector + "'; there are " + knownCases);
      }
    }
  }

  private static void requireRange(String flag, double value, double min, double max) {
    if (!(value >= min && value <= max)) {
      throw new IllegalArgumentException(
          flag + " must be from " + min + " to " + max + ", but is " + value);
    }
  }
}
