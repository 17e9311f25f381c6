package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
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
 * @param question what was asked
 */
record SingleCosts(Question question) implements Finding {
  /** Returns by what share of the exact value an approximation is off. */
  static double error(double approximate, double exact) {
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
    Prices prices = question.prices();
    ObjectNode single = Json.object();
    for (Protocol protocol : Protocol.values()) {
      Invocation invocation = question.invocation(protocol);
      Expectation exact = invocation.exact();
      ObjectNode costs = Json.costs(exact.waiting(), exact.sends(), exact.cost(prices));
      costs.put("meetsS2", invocation.eventuallyDelivers());
      costs.put("meetsS3", invocation.hasFiniteCost(prices));
      invocation.firstOrder().ifPresent(paper -> costs.set("firstOrder", beside(paper, exact)));
      single.set(protocol.label(), costs);
    }
    return single;
  }

  private ObjectNode beside(Expectation paper, Expectation exact) {
    Prices prices = question.prices();
    return Json.costs(paper.waiting(), paper.sends(), paper.cost(prices))
        .set(
            "error",
            Json.costs(
                error(paper.waiting(), exact.waiting()),
                error(paper.sends(), exact.sends()),
                error(paper.cost(prices), exact.cost(prices))));
  }

  @Override
  public List<Section> sections() {
    Prices prices = question.prices();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("protocol", "wait ms", "sends", "cost", "first-order", "error", "S2", "S3"));
    for (Protocol protocol : Protocol.values()) {
      Invocation invocation = question.invocation(protocol);
      Expectation exact = invocation.exact();
      Optional<Double> paper = invocation.firstOrder().map(first -> first.cost(prices));
      rows.add(
          List.of(
              protocol.label(),
              Figures.of(exact.waiting()),
              Figures.of(exact.sends()),
              Figures.of(exact.cost(prices)),
              paper.map(Figures::of).orElse("-"),
              paper.map(cost -> Figures.error(error(cost, exact.cost(prices)))).orElse("-"),
              invocation.eventuallyDelivers() ? "yes" : "no",
              invocation.hasFiniteCost(prices) ? "yes" : "no"));
    }
    List<String> notes = new ArrayList<>();
    notes.add("S2: it delivers if both stay up. S3: its expected cost is finite.");
    notes.add("First-order: the paper's formula for the cost, where it has one.");
    if (question.conditions().needsHeartbeats(prices)) {
      notes.add("No protocol without heartbeats can meet S3 here (Theorem 3.2).");
    }
    String title = "One message, with a period of " + question.period() + " ms and heartbeats free";
    return List.of(new Section(title, rows, notes));
  }
}
