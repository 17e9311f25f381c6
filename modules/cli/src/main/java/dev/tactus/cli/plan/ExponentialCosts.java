package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Invocation;
import dev.tactus.model.Protocol;
import java.util.ArrayList;
import java.util.List;

/**
 * The expectation of c₁ = N^wait under each protocol (Proposition 3.5).
 *
 * @param inputs the link, the load and the prices
 * @param base N
 */
record ExponentialCosts(AnalysisInputs inputs, double base) implements Analysis {
  private static final String TOO_LARGE = "over 1e308";

  @Override
  public String key() {
    return "exponential";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode exponential = PlanJson.object();
    exponential.put("base", base).put("s3ImpliesS2", finiteImpliesDelivery());
    ObjectNode protocols = exponential.putObject("protocols");
    for (Protocol protocol : Protocol.values()) {
      Invocation invocation = inputs.invocation(protocol);
      ObjectNode costs = protocols.putObject(protocol.label());
      PlanJson.put(costs, "cost", invocation.exponentialCost(base));
      PlanJson.put(costs, "finiteBelow", invocation.exponentialBound());
      costs.put("meetsS3", base < invocation.exponentialBound());
    }
    return exponential;
  }

  @Override
  public List<ReportTable> tables() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("protocol", "cost", "finite for N below"));
    for (Protocol protocol : Protocol.values()) {
      Invocation invocation = inputs.invocation(protocol);
      double cost = invocation.exponentialCost(base);
      double bound = invocation.exponentialBound();
      rows.add(
          List.of(
              protocol.label(),
              Double.isInfinite(cost) && base < bound ? TOO_LARGE : NumberText.of(cost),
              NumberText.nearOne(bound)));
    }
    String note =
        finiteImpliesDelivery()
            ? "Any protocol with a finite cost also delivers (Proposition 3.5)."
            : "N(1-beta-p)(1-beta-q) is not above 1, so Proposition 3.5 does not apply.";
    return List.of(
        new ReportTable(
            "One message, if it costs N^wait with N = " + NumberText.nearOne(base),
            rows,
            List.of(note)));
  }

  private boolean finiteImpliesDelivery() {
    return inputs.conditions().finiteExponentialCostImpliesDelivery(base);
  }
}
