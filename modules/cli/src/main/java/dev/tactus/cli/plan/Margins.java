package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.model.Input;
import dev.tactus.model.Robustness;
import dev.tactus.model.Situation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * How far each input can move before the advice changes, and what being wrong costs (section 6).
 *
 * @param question what was asked
 */
record Margins(Question question) implements Finding {
  private static final double TOLERANCE = 0.05;

  /** Halving and doubling say nothing about a chance of 0, so 1% stands in. */
  private static final double DOUBT_OF_ZERO = 0.01;

  /** The period is chosen for two processes that are up, so their lifetimes have no say in it. */
  private static final List<Input> PERIOD_INPUTS =
      List.of(Input.DELAY, Input.LOSS_RATE, Input.SEND_RATE, Input.SEND_PRICE, Input.WAIT_PRICE);

  private static final List<Input> PROTOCOL_INPUTS =
      Stream.of(Input.values()).filter(input -> input != Input.SEND_RATE).toList();

  @Override
  public String key() {
    return "robustness";
  }

  @Override
  public JsonNode toJson() {
    ObjectNode robustness = Json.object();
    robustness.set("protocol", toJson(protocolMargins()));
    robustness.set("delta", toJson(periodMargins()));
    return robustness;
  }

  private static ObjectNode toJson(List<Margin> margins) {
    ObjectNode inputs = Json.object();
    for (Margin margin : margins) {
      ObjectNode one = inputs.putObject(Symbols.key(margin.input()));
      put(one, "best", margin.best());
      put(one, "within5Percent", margin.nearlyBest());
      put(one, "ifLower", margin.lower());
      put(one, "ifHigher", margin.higher());
    }
    return inputs;
  }

  private static void put(ObjectNode object, String key, Robustness.Range range) {
    object.putArray(key).add(Json.number(range.low())).add(Json.number(range.high()));
  }

  private static void put(ObjectNode object, String key, Mistake mistake) {
    Json.put(object.putObject(key).put("value", mistake.truth()), "regret", mistake.regret());
  }

  @Override
  public List<Section> sections() {
    Situation situation = question.situation();
    return List.of(
        section(situation.cheapestProtocol(question.period()).label(), protocolMargins()),
        section("the period of " + Figures.period(situation.bestPeriod()), periodMargins()));
  }

  private Section section(String advice, List<Margin> margins) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("input", "now", "best for", "within 5% for", "if lower", "if higher"));
    for (Margin margin : margins) {
      rows.add(
          List.of(
              Symbols.flag(margin.input()),
              Figures.nearOne(margin.input().in(question.situation())),
              describe(margin.input(), margin.best()),
              describe(margin.input(), margin.nearlyBest()),
              describe(margin.lower()),
              describe(margin.higher())));
    }
    String note =
        "The last two columns give another true value, and the cost over the best choice.";
    return new Section(
        "How far one input can move before " + advice + " is wrong", rows, List.of(note));
  }

  private static String describe(Input input, Robustness.Range range) {
    if (range.low() == 0 && range.high() == input.highest()) {
      return "any";
    }
    String low = Figures.nearOne(range.low());
    if (range.low() == range.high()) {
      return "only " + low;
    }
    return range.high() == input.highest() && input.highest() > 1
        ? low + " and up"
        : low + " to " + Figures.nearOne(range.high());
  }

  private static String describe(Mistake mistake) {
    return Figures.nearOne(mistake.truth()) + ": " + Figures.error(mistake.regret());
  }

  private List<Margin> protocolMargins() {
    Robustness choice = Robustness.ofProtocol(question.situation(), question.period());
    return PROTOCOL_INPUTS.stream().map(input -> margin(choice, input)).toList();
  }

  private List<Margin> periodMargins() {
    Robustness choice = Robustness.ofPeriod(question.situation());
    return PERIOD_INPUTS.stream().map(input -> margin(choice, input)).toList();
  }

  /** What is halved and doubled for α is the chance to crash, 1 − α. */
  private Margin margin(Robustness choice, Input input) {
    double value = input.in(question.situation());
    boolean alpha = input == Input.SENDER_NEVER_CRASHES || input == Input.RECEIVER_NEVER_CRASHES;
    double lower = alpha ? 1 - twice(1 - value, 1) : value / 2;
    double higher = alpha ? (1 + value) / 2 : twice(value, input.highest());
    return new Margin(
        input,
        choice.holds(input, 0),
        choice.holds(input, TOLERANCE),
        new Mistake(lower, choice.regret(input, lower)),
        new Mistake(higher, choice.regret(input, higher)));
  }

  private static double twice(double value, double highest) {
    return value == 0 ? DOUBT_OF_ZERO : Math.min(2 * value, Math.min(highest, Double.MAX_VALUE));
  }

  private record Margin(
      Input input,
      Robustness.Range best,
      Robustness.Range nearlyBest,
      Mistake lower,
      Mistake higher) {}

  private record Mistake(double truth, double regret) {}
}
