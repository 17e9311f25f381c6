package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.model.Conditions;
import dev.tactus.model.Estimate;
import dev.tactus.model.Lifetime;
import dev.tactus.model.Protocol;
import dev.tactus.model.RoundSimulator;
import java.util.ArrayList;
import java.util.List;

/**
 * The simulated cost of one message under each protocol.
 *
 * @param simulator plays the runs
 */
record SimulatedCosts(RoundSimulator simulator) implements Finding {
  private static final int ENOUGH_EARLY_CRASHES = 30;

  static void putInterval(ObjectNode object, String key, Estimate estimate) {
    object.putArray(key).add(Json.number(estimate.low())).add(Json.number(estimate.high()));
  }

  @Override
  public String key() {
    return "single";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode single = Json.object();
    for (Protocol protocol : Protocol.values()) {
      RoundSimulator.Single means = simulator.single(protocol);
      ObjectNode costs =
          Json.costs(means.waiting().mean(), means.sends().mean(), means.cost().mean());
      ObjectNode intervals = costs.putObject("interval95");
      putInterval(intervals, "wait", means.waiting());
      putInterval(intervals, "sends", means.sends());
      putInterval(intervals, "cost", means.cost());
      single.set(protocol.label(), costs);
    }
    return single;
  }

  @Override
  public List<Section> sections() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("protocol", "wait ms", "sends", "cost", "exact cost"));
    for (Protocol protocol : Protocol.values()) {
      RoundSimulator.Single means = simulator.single(protocol);
      rows.add(
          List.of(
              protocol.label(),
              Figures.interval(means.waiting()),
              Figures.interval(means.sends()),
              Figures.interval(means.cost()),
              Figures.of(simulator.situation().cost(protocol, simulator.period()))));
    }
    String title =
        "One message, with a period of " + simulator.period() + " ms and heartbeats free";
    String note =
        "Means of "
            + simulator.runs()
            + " runs from seed "
            + simulator.seed()
            + ", with 95% intervals.";
    return List.of(new Section(title, rows, List.of(note)));
  }

  /** Whether a process may crash before its first answer, but in too few of the runs to tell. */
  boolean missesRareCrashes() {
    Conditions conditions = simulator.situation().conditions();
    for (Lifetime process : List.of(conditions.sender(), conditions.receiver())) {
      double early =
          process.everCrashes() * Math.min(1, process.crashRate() * (conditions.delay() + 1));
      if (early > 0 && early * simulator.runs() < ENOUGH_EARLY_CRASHES) {
        return true;
      }
    }
    return false;
  }
}
