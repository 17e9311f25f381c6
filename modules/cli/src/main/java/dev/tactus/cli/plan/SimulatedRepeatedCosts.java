package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.AverageCost;
import dev.tactus.model.Estimate;
import dev.tactus.model.RoundSimulator;
import dev.tactus.model.Situation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The simulated cost of each message in a stream that shares heartbeats.
 *
 * @param simulator plays the runs
 * @param mayCrash whether whole runs differ from the time that both processes are up
 */
record SimulatedRepeatedCosts(RoundSimulator simulator, boolean mayCrash) implements Analysis {
  @Override
  public String key() {
    return "repeated";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode repeated = PlanJson.object().put("delta", simulator.period());
    simulator.costWhileUp().ifPresent(cost -> put(repeated, cost));
    if (mayCrash) {
      simulator.averageCost().ifPresent(cost -> put(repeated.putObject("withCrashes"), cost));
    }
    return repeated;
  }

  private static void put(ObjectNode object, Estimate cost) {
    PlanJson.put(object, "cost", cost.mean());
    SimulatedSingleCosts.putInterval(object, "interval95", cost);
  }

  @Override
  public List<ReportTable> tables() {
    Situation situation = simulator.situation();
    long period = simulator.period();
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("when", "cost", "exact cost"));
    rows.add(row("both are up", simulator.costWhileUp(), situation.whileUp().at((double) period)));
    if (mayCrash) {
      rows.add(row("whole runs", simulator.averageCost(), new AverageCost(situation).at(period)));
    }
    return List.of(new ReportTable("Each message of a stream, with heartbeat", rows, List.of()));
  }

  private static List<String> row(String when, Optional<Estimate> cost, double exact) {
    return List.of(
        when, cost.map(NumberText::interval).orElse("too long to simulate"), NumberText.of(exact));
  }
}
