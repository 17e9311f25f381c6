package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Estimate;
import dev.tactus.model.Protocol;
import dev.tactus.model.RoundSimulator;
import java.util.ArrayList;
import java.util.List;

/**
 * The simulated cost of one message under each protocol.
 *
 * @param simulator plays the runs
 */
record SimulatedSingleCosts(RoundSimulator simulator) implements Analysis {

  static void putInterval(ObjectNode object, String key, Estimate estimate) {
    object.putArray(key).add(PlanJson.number(estimate.low())).add(PlanJson.number(estimate.high()));
  }

  @Override
  public String key() {
    return "single";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode single = PlanJson.object();
    for (Protocol protocol : Protocol.values()) {
      RoundSimulator.Single means = simulator.single(protocol);
      ObjectNode costs =
          PlanJson.costs(means.waiting().mean(), means.sends().mean(), means.cost().mean());
      ObjectNode intervals = costs.putObject("interval95");
      putInterval(intervals, "wait", means.waiting());
      putInterval(intervals, "sends", means.sends());
      putInterval(intervals, "cost", means.cost());
      single.set(protocol.label(), costs);
    }
    return single;
  }

  @Override
  public List<ReportTable> tables() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("protocol", "wait ms", "sends", "cost", "exact cost"));
    for (Protocol protocol : Protocol.values()) {
      RoundSimulator.Single means = simulator.single(protocol);
      rows.add(
          List.of(
              protocol.label(),
              NumberText.interval(means.waiting()),
              NumberText.interval(means.sends()),
              NumberText.interval(means.cost()),
              NumberText.of(simulator.situation().cost(protocol, simulator.period()))));
    }
    String title =
        "One message, with a period of " + simulator.period() + " ms and heartbeats free";
    String note =
        "Means of "
            + simulator.runs()
            + " runs from seed "
            + simulator.seed()
            + ", with 95% intervals.";
    return List.of(new ReportTable(title, rows, List.of(note)));
  }
}
