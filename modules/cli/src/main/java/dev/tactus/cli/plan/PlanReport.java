package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The result of {@code plan} or {@code simulate}.
 *
 * @param inputs the link, the load and the prices
 * @param analyses the parts, in the order in which to show them
 */
public record PlanReport(AnalysisInputs inputs, List<Analysis> analyses) {
  public ObjectNode toJson() {
    ObjectNode json = PlanJson.object();
    json.set("inputs", inputs.toJson());
    analyses.forEach(analysis -> json.set(analysis.key(), analysis.toJson()));
    return json;
  }

  /** Adds the analyses of robustness, which are long. */
  public PlanReport withRobustness() {
    List<Analysis> all = new ArrayList<>(analyses);
    all.add(new PriceRanges(inputs));
    all.add(new RobustnessAnalysis(inputs));
    return new PlanReport(inputs, all);
  }

  List<ReportTable> tables() {
    return analyses.stream().flatMap(analysis -> analysis.tables().stream()).toList();
  }

  public void print(PrintWriter out) {
    inputs.describe().forEach(out::println);
    out.println();
    tables().forEach(table -> table.print(out));
  }
}
