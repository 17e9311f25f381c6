package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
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
 * @param question what was asked
 */
record RepeatedCosts(Question question) implements Finding {
  private static final double JITTER = 0.05;

  @Override
  public String key() {
    return "repeated";
  }

  @Override
  public JsonNode toJson() {
    Situation situation = question.situation();
    long best = situation.bestPeriod();
    long asked = question.period();
    ObjectNode repeated = Json.object();
    repeated.set("bestDelta", Json.period(best));
    Json.put(repeated, "bestCost", situation.whileUp().at((double) best));
    Json.put(repeated, "cost", situation.whileUp().at((double) asked));
    floor().ifPresent(floor -> Json.put(repeated, "loneMessageFloor", floor));
    repeated.put("needsHeartbeats", question.conditions().needsHeartbeats(question.prices()));

    var average = new AverageCost(situation);
    ObjectNode crashes = repeated.putObject("withCrashes");
    crashes.put("lambda", average.lambda()).put("liveShare", average.liveShare());
    long bestOverall = average.bestPeriod();
    crashes.set("bestDelta", Json.period(bestOverall));
    Json.put(crashes, "bestCost", average.at(bestOverall));
    double cost = average.at(asked);
    double paper = average.firstOrder(asked);
    Json.put(crashes, "cost", cost);
    Json.put(crashes, "firstOrder", paper);
    Json.put(crashes, "firstOrderError", SingleCosts.error(paper, cost));
    return repeated;
  }

  @Override
  public List<Section> sections() {
    Situation situation = question.situation();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("period", "heartbeats", "copies+acks", "waiting", "cost", "first-order", "error"));
    long best = situation.bestPeriod();
    if (best < Invocation.MAX_PERIOD) {
      rows.add(whileUp(best, " (best)"));
    }
    if (best != question.period()) {
      rows.add(whileUp(question.period(), ""));
    }
    List<String> notes = new ArrayList<>();
    double longer = Math.min(Conditions.MAX_DELAY, question.conditions().delay() * (1 + JITTER));
    double regret = Robustness.ofPeriod(situation).regret(Input.DELAY, longer);
    if (regret > JITTER) {
      notes.add(
          "The best period sits on a jump: %s more delay makes it %s too dear. Leave a margin."
              .formatted(Figures.percent(JITTER), Figures.percent(regret)));
    }
    floor()
        .ifPresent(
            floor ->
                notes.add(
                    "No schedule of copies sends a lone message for less than "
                        + Figures.of(floor)
                        + "."));
    var up =
        new Section("Each message of a stream, with heartbeat, while both are up", rows, notes);
    return question.mayCrash() ? List.of(up, withCrashes()) : List.of(up);
  }

  private List<String> whileUp(long period, String mark) {
    Situation situation = question.situation();
    Conditions conditions = situation.conditions();
    HeartbeatCost cost = situation.whileUp();
    Prices prices = situation.prices();
    var link = new Conditions(conditions.delay(), conditions.lossRate());
    double rounds = (double) period;
    double paper =
        new AverageCost(new Situation(link, situation.sendRate(), prices)).firstOrder(period);
    return List.of(
        Figures.period(period) + mark,
        Figures.of(prices.bill(cost.heartbeats(rounds), 0, 0)),
        Figures.of(prices.bill(cost.sends(rounds), 0, 0)),
        Figures.of(prices.bill(0, 0, cost.waiting(rounds))),
        Figures.of(cost.at(rounds)),
        Figures.of(paper),
        Figures.error(SingleCosts.error(paper, cost.at(rounds))));
  }

  private Section withCrashes() {
    var average = new AverageCost(question.situation());
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("period", "cost", "first-order", "error"));
    long best = average.bestPeriod();
    if (best < Invocation.MAX_PERIOD) {
      rows.add(withCrashes(average, best, " (best)"));
    }
    if (best != question.period()) {
      rows.add(withCrashes(average, question.period(), ""));
    }
    String note =
        "To first order, %s of messages find both up (lambda %s); the rest cost only heartbeats."
            .formatted(Figures.percent(average.liveShare()), Figures.of(average.lambda()));
    return new Section(
        "The same over whole runs, crashes included (Theorem 5.1)", rows, List.of(note));
  }

  private static List<String> withCrashes(AverageCost average, long period, String mark) {
    double cost = average.at(period);
    double paper = average.firstOrder(period);
    return List.of(
        Figures.period(period) + mark,
        Figures.of(cost),
        Figures.of(paper),
        Figures.error(SingleCosts.error(paper, cost)));
  }

  private OptionalDouble floor() {
    Conditions link = question.conditions();
    return link.lossRate() <= LoneMessage.MAX_LOSS_RATE
        ? OptionalDouble.of(LoneMessage.floor(link.delay(), link.lossRate(), question.prices()))
        : OptionalDouble.empty();
  }
}
