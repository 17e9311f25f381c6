package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Expectation;
import dev.tactus.model.Invocation;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The exact cost of one message under each protocol, beside the paper's first-order value.
 *
 * @param inputs the link, the load and the prices
 */
record SingleInvocationCosts(AnalysisInputs inputs) implements Analysis {
  /** Returns an approximation's error as a fraction of the exact value. */
  static double relativeError(double approximate, double exact) {
    if (approximate == exact) {
      return 0;
    }
    return Double.isInfinite(exact) ? -1 : approximate / exact - 1;
  }

  @Override
  public String key() {
    return "single";
  }

  @Override
  public JsonNode toJson() {
    Prices prices = inputs.prices();
    ObjectNode single = PlanJson.object();
    for (Protocol protocol : Protocol.values()) {
      Invocation invocation = inputs.invocation(protocol);
      Expectation exact = invocation.exact();
      ObjectNode costs = PlanJson.costs(exact.waiting(), exact.sends(), exact.cost(prices));
      costs.put("meetsS2", invocation.eventuallyDelivers());
      costs.put("meetsS3", invocation.hasFiniteCost(prices));
      invocation
          .firstOrder()
          .ifPresent(paper -> costs.set("firstOrder", firstOrderJson(paper, exact)));
      single.set(protocol.label(), costs);
    }
    return single;
  }

  private ObjectNode firstOrderJson(Expectation paper, Expectation exact) {
    Prices prices = inputs.prices();
    return PlanJson.costs(paper.waiting(), paper.sends(), paper.cost(prices))
        .set(
            "error",
            PlanJson.costs(
                relativeError(paper.waiting(), exact.waiting()),
                relativeError(paper.sends(), exact.sends()),
                relativeError(paper.cost(prices), exact.cost(prices))));
  }

  @Override
  public List<ReportTable> tables() {
    Prices prices = inputs.prices();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("protocol", "wait ms", "sends", "cost", "first-order", "error", "S2", "S3"));
    for (Protocol protocol : Protocol.values()) {
      Invocation invocation = inputs.invocation(protocol);
      Expectation exact = invocation.exact();
      Optional<Double> paper = invocation.firstOrder().map(first -> first.cost(prices));
      rows.add(
          List.of(
              protocol.label(),
              NumberText.of(exact.waiting()),
              NumberText.of(exact.sends()),
              NumberText.of(exact.cost(prices)),
              paper.map(NumberText::of).orElse("-"),
              paper
                  .map(cost -> NumberText.error(relativeError(cost, exact.cost(prices))))
                  .orElse("-"),
              invocation.eventuallyDelivers() ? "yes" : "no",
              invocation.hasFiniteCost(prices) ? "yes" : "no"));
    }
    List<String> notes = new ArrayList<>();
    notes.add("S2: it delivers if both stay up. S3: its expected cost is finite.");
    notes.add("First-order: the paper's formula for the cost, where it has one.");
    if (inputs.conditions().needsHeartbeats(prices)) {
      notes.add("No protocol without heartbeats can meet S3 here (Theorem 3.2).");
    }
    String title = "One message, with a period of " + inputs.period() + " ms and heartbeats free";
    return List.of(new ReportTable(title, rows, notes));
  }
}
