package dev.tactus.bench.report;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One suite's tables, plots and targets, as Markdown. What was not measured is left out. */
public final class SuiteReport {
  private static final String PLOTS = "plots";

  private final BenchResults results;
  private final StringBuilder body = new StringBuilder();
  private final StringBuilder targets = new StringBuilder();
  private final Map<String, String> plots = new LinkedHashMap<>();

  public SuiteReport(BenchResults results) {
    this.results = results;
  }

  public BenchResults results() {
    return results;
  }

  /** Adds a table with a row for each system and a column for each case, times the scale. */
  public void table(String title, List<String> cases, double scale) {
    List<String> columns = cases.stream().filter(name -> !results.of(name).isEmpty()).toList();
    if (columns.isEmpty()) {
      return;
    }
    body.append(row(title, columns)).append(row("---", Collections.nCopies(columns.size(), "--:")));
    for (String system :
        columns.stream().flatMap(name -> results.of(name).keySet().stream()).distinct().toList()) {
      List<String> cells = new ArrayList<>();
      for (String name : columns) {
        MedianRange spread = results.of(name).get(system);
        cells.add(spread == null ? "" : spread.times(scale).text());
      }
      body.append(row(system, cells));
    }
    body.append('\n');
  }

  /** Adds a plot with a bar for each system in each case, times the scale. */
  public void bars(String file, String title, List<String> cases, double scale) {
    List<String> groups = cases.stream().filter(name -> !results.of(name).isEmpty()).toList();
    if (!groups.isEmpty()) {
      plot(file, title, BarChart.draw(title, results, groups, scale));
    }
  }

  public void plot(String file, String title, String svg) {
    plots.put(file + ".svg", svg);
    body.append("![%s](%s/%s.svg)\n\n".formatted(title, PLOTS, file));
  }

  /** Adds a target, unless a figure that it needs is missing, which makes the value NaN. */
  public void target(String what, double value, TargetBound bound, double limit) {
    if (!Double.isNaN(value)) {
      String verdict = bound.holds(value, limit) ? "met" : "**missed**";
      targets.append(row(what, List.of(ResultFormat.text(value), bound.text(limit), verdict)));
    }
  }

  private static String row(String first, List<String> rest) {
    return "| " + first + " | " + String.join(" | ", rest) + " |\n";
  }

  public String markdown() {
    StringBuilder text = new StringBuilder(body);
    if (!targets.isEmpty()) {
      text.append("| target | measured | wanted | |\n| --- | --: | --- | --- |\n");
      text.append(targets).append('\n');
    }
    if (!results.failures().isEmpty()) {
      text.append("**Turns that failed, and gave no figure: ");
      text.append(results.failures().size()).append(".**\n");
    }
    return text.toString();
  }

  /** Writes the page, its plots and every run's figures into the folder. */
  public void save(Path folder, String suite) throws IOException {
    savePlots(folder);
    Files.writeString(folder.resolve(suite + ".md"), markdown());
    new ObjectMapper().writeValue(folder.resolve(suite + ".json").toFile(), results.runs());
  }

  void savePlots(Path folder) throws IOException {
    Path target = Files.createDirectories(folder.resolve(PLOTS));
    for (Map.Entry<String, String> plot : plots.entrySet()) {
      Files.writeString(target.resolve(plot.getKey()), plot.getValue());
    }
  }
}
