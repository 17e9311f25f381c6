package dev.tactus.bench.report;

import dev.tactus.bench.systems.Systems;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;

/** Every run's result, by case and system. What was not measured reads as NaN. */
public final class BenchResults {
  private final Map<String, Map<String, List<Double>>> runs = new LinkedHashMap<>();
  private final List<String> failures = new ArrayList<>();

  public void add(String name, String system, double value) {
    runs.computeIfAbsent(name, key -> new LinkedHashMap<>())
        .computeIfAbsent(system, key -> new ArrayList<>())
        .add(value);
  }

  public void fail(String cause) {
    failures.add(cause);
  }

  public List<String> failures() {
    return List.copyOf(failures);
  }

  public List<String> names() {
    return List.copyOf(runs.keySet());
  }

  /** Returns the systems that were measured in a case, each with its median and range. */
  public Map<String, MedianRange> of(String name) {
    Map<String, MedianRange> spreads = new LinkedHashMap<>();
    runs.getOrDefault(name, Map.of())
        .forEach((system, all) -> spreads.put(system, MedianRange.of(all)));
    return spreads;
  }

  public double median(String name, String system) {
    MedianRange spread = of(name).get(system);
    return spread == null ? Double.NaN : spread.median();
  }

  public double lowestCompetitor(String name) {
    return competitors(name).min().orElse(Double.NaN);
  }

  public double highestCompetitor(String name) {
    return competitors(name).max().orElse(Double.NaN);
  }

  private DoubleStream competitors(String name) {
    return of(name).entrySet().stream()
        .filter(entry -> Systems.isCompetitor(entry.getKey()))
        .mapToDouble(entry -> entry.getValue().median());
  }

  /** Returns the medians of these cases and systems, by case and system. */
  public Map<String, Map<String, Double>> medians(List<String> names, Predicate<String> shown) {
    Map<String, Map<String, Double>> medians = new LinkedHashMap<>();
    for (String name : names) {
      for (String system : of(name).keySet().stream().filter(shown).toList()) {
        medians
            .computeIfAbsent(name, key -> new LinkedHashMap<>())
            .put(system, median(name, system));
      }
    }
    return medians;
  }

  Map<String, Map<String, List<Double>>> runs() {
    return runs;
  }
}
