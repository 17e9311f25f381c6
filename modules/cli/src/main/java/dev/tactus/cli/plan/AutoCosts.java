package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.faults.internal.Units;
import dev.tactus.protocol.cost.PlanForecast;
import java.util.ArrayList;
import java.util.List;

/** What a node's default strategy does, and what that costs. */
record AutoCosts(AutoInputs inputs, PlanForecast plan) implements Analysis {
  /** A node takes a higher loss for congestion. */
  private static final double MAX_RANDOM_LOSS = 0.5;

  static AutoCosts of(AutoInputs inputs) {
    PlanForecast plan = inputs.forecast(inputs.prices());
    if (inputs.isFeasible()) {
      return new AutoCosts(inputs, plan);
    }
    String reason =
        inputs.paper().conditions().lossRate() == 1
            ? "Nothing arrives on this link."
            : "The link cannot carry this load, so the wait grows without end.";
    double endless = Double.POSITIVE_INFINITY;
    return new AutoCosts(
        inputs,
        new PlanForecast(endless, endless, plan.datagrams(), plan.ipBytes(), plan.load(), reason));
  }

  @Override
  public String key() {
    return "auto";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode json = PlanJson.object();
    PlanJson.put(json, "costPerMessage", plan.cost());
    PlanJson.put(json, "meanWaitMs", plan.waitMs());
    PlanJson.put(json, "datagramsPerMessage", plan.datagrams());
    PlanJson.put(json, "ipBytesPerMessage", plan.ipBytes());
    PlanJson.put(json, "ipBytesPerDay", inputs.bytesPerDay(plan.ipBytes()));
    PlanJson.put(json, "heartbeatMs", inputs.heartbeatMs(inputs.prices()));
    return json.put("reason", plan.reason());
  }

  @Override
  public List<ReportTable> tables() {
    List<List<String>> rows =
        List.of(
            List.of("strategy", "wait ms", "datagrams", "IP bytes", "cost", "a day"),
            List.of(
                "auto",
                NumberText.of(plan.waitMs()),
                NumberText.of(plan.datagrams()),
                NumberText.of(plan.ipBytes()),
                NumberText.of(plan.cost()),
                NumberText.bytes(inputs.bytesPerDay(plan.ipBytes()))));
    List<String> notes = new ArrayList<>(List.of(plan.reason()));
    notes.add(
        "It counts both directions, heartbeats every %s ms, and %s per byte."
            .formatted(
                NumberText.of(inputs.heartbeatMs(inputs.prices())),
                NumberText.of(inputs.prices().perByte())));
    if (inputs.paper().conditions().lossRate() > MAX_RANDOM_LOSS && Double.isFinite(plan.cost())) {
      notes.add("A node takes a loss of over half for congestion, so the true cost is higher.");
    }
    String link =
        inputs.bitsPerSecond() == 0 ? "" : " through " + Units.rate(inputs.bitsPerSecond());
    String title =
        "Each message of %d bytes%s, as a node sends it".formatted(inputs.messageBytes(), link);
    return List.of(new ReportTable(title, rows, notes));
  }

  /** The first sentence of the advice. */
  String summary() {
    return Double.isInfinite(plan.cost())
        ? ""
        : "A node's default, auto, costs %s a message, with a mean wait of %s ms. "
            .formatted(NumberText.of(plan.cost()), NumberText.of(plan.waitMs()));
  }
}
