package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.AverageCost;
import dev.tactus.model.Conditions;
import dev.tactus.model.HeartbeatCost;
import dev.tactus.model.Input;
import dev.tactus.model.Invocation;
import dev.tactus.model.LoneMessage;
import dev.tactus.model.Prices;
import dev.tactus.model.Robustness;
import dev.tactus.model.Situation;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;

/**
 * The cost of each message in a stream that shares heartbeats, and the best period (section 5).
 *
 * @param inputs the link, the load and the prices
 */
record RepeatedInvocationCosts(AnalysisInputs inputs) implements Analysis {
  private static final double JITTER = 0.05;

  @Override
  public String key() {
    return "repeated";
  }

  @Override
  public JsonNode toJson() {
    Situation situation = inputs.situation();
    long best = situation.bestPeriod();
    long asked = inputs.period();
    ObjectNode repeated = PlanJson.object();
    repeated.set("bestDelta", PlanJson.period(best));
    PlanJson.put(repeated, "bestCost", situation.whileUp().at((double) best));
    PlanJson.put(repeated, "cost", situation.whileUp().at((double) asked));
    floor().ifPresent(floor -> PlanJson.put(repeated, "loneMessageFloor", floor));
    repeated.put("needsHeartbeats", inputs.conditions().needsHeartbeats(inputs.prices()));

    var average = new AverageCost(situation);
    ObjectNode crashes = repeated.putObject("withCrashes");
    crashes.put("lambda", average.lambda()).put("liveShare", average.liveShare());
    long bestOverall = average.bestPeriod();
    crashes.set("bestDelta", PlanJson.period(bestOverall));
    PlanJson.put(crashes, "bestCost", average.at(bestOverall));
    double cost = average.at(asked);
    double paper = average.firstOrder(asked);
    PlanJson.put(crashes, "cost", cost);
    PlanJson.put(crashes, "firstOrder", paper);
    PlanJson.put(crashes, "firstOrderError", SingleInvocationCosts.relativeError(paper, cost));
    return repeated;
  }

  @Override
  public List<ReportTable> tables() {
    Situation situation = inputs.situation();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("period", "heartbeats", "copies+acks", "waiting", "cost", "first-order", "error"));
    long best = situation.bestPeriod();
    if (best < Invocation.MAX_PERIOD) {
      rows.add(whileUp(best, " (best)"));
    }
    if (best != inputs.period()) {
      rows.add(whileUp(inputs.period(), ""));
    }
    List<String> notes = new ArrayList<>();
    double longer = Math.min(Conditions.MAX_DELAY, inputs.conditions().delay() * (1 + JITTER));
    double regret = Robustness.ofPeriod(situation).regret(Input.DELAY, longer);
    if (regret > JITTER) {
      notes.add(
          "The best period is on a jump in the cost: %s more delay makes it cost %s more than the best. Leave a margin."
              .formatted(NumberText.percent(JITTER), NumberText.percent(regret)));
    }
    floor()
        .ifPresent(
            floor ->
                notes.add(
                    "No schedule of copies sends a lone message for less than "
                        + NumberText.of(floor)
                        + "."));
    var up =
        new ReportTable("Each message of a stream, with heartbeat, while both are up", rows, notes);
    return inputs.mayCrash() ? List.of(up, withCrashes()) : List.of(up);
  }

  private List<String> whileUp(long period, String mark) {
    Situation situation = inputs.situation();
    Conditions conditions = situation.conditions();
    HeartbeatCost cost = situation.whileUp();
    Prices prices = situation.prices();
    var link = new Conditions(conditions.delay(), conditions.lossRate());
    double rounds = (double) period;
    double paper =
        new AverageCost(new Situation(link, situation.sendRate(), prices)).firstOrder(period);
    return List.of(
        NumberText.period(period) + mark,
        NumberText.of(prices.bill(cost.heartbeats(rounds), 0, 0)),
        NumberText.of(prices.bill(cost.sends(rounds), 0, 0)),
        NumberText.of(prices.bill(0, 0, cost.waiting(rounds))),
        NumberText.of(cost.at(rounds)),
        NumberText.of(paper),
        NumberText.error(SingleInvocationCosts.relativeError(paper, cost.at(rounds))));
  }

  private ReportTable withCrashes() {
    var average = new AverageCost(inputs.situation());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("period", "cost", "first-order", "error"));
    long best = average.bestPeriod();
    if (best < Invocation.MAX_PERIOD) {
      rows.add(withCrashes(average, best, " (best)"));
    }
    if (best != inputs.period()) {
      rows.add(withCrashes(average, inputs.period(), ""));
    }
    String note =
        "To first order, %s of messages find both up (lambda %s); the rest cost only heartbeats."
            .formatted(NumberText.percent(average.liveShare()), NumberText.of(average.lambda()));
    return new ReportTable(
        "The same over whole runs, crashes included (Theorem 5.1)", rows, List.of(note));
  }

  private static List<String> withCrashes(AverageCost average, long period, String mark) {
    double cost = average.at(period);
    double paper = average.firstOrder(period);
    return List.of(
        NumberText.period(period) + mark,
        NumberText.of(cost),
        NumberText.of(paper),
        NumberText.error(SingleInvocationCosts.relativeError(paper, cost)));
  }

  private OptionalDouble floor() {
    Conditions link = inputs.conditions();
    return link.lossRate() <= LoneMessage.MAX_LOSS_RATE
        ? OptionalDouble.of(LoneMessage.floor(link.delay(), link.lossRate(), inputs.prices()))
        : OptionalDouble.empty();
  }
}
