package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Input;
import dev.tactus.model.Robustness;
import dev.tactus.model.Situation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * How far each input can move before the advice changes, and what being wrong costs (section 6).
 *
 * @param inputs the link, the load and the prices
 */
record RobustnessAnalysis(AnalysisInputs inputs) implements Analysis {
  private static final double TOLERANCE = 0.05;

  /** Doubling leaves a probability of 0 unchanged, so 1% is used instead. */
  private static final double DOUBLE_OF_ZERO = 0.01;

  /** The period is chosen for two processes that are up, so their lifetimes do not affect it. */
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
    ObjectNode robustness = PlanJson.object();
    robustness.set("protocol", toJson(protocolMargins()));
    robustness.set("delta", toJson(periodMargins()));
    return robustness;
  }

  private static ObjectNode toJson(List<Margin> margins) {
    ObjectNode json = PlanJson.object();
    for (Margin margin : margins) {
      ObjectNode one = json.putObject(InputNames.key(margin.input()));
      put(one, "best", margin.best());
      put(one, "within5Percent", margin.nearlyBest());
      put(one, "ifLower", margin.lower());
      put(one, "ifHigher", margin.higher());
    }
    return json;
  }

  private static void put(ObjectNode object, String key, Robustness.Range range) {
    object.putArray(key).add(PlanJson.number(range.low())).add(PlanJson.number(range.high()));
  }

  private static void put(ObjectNode object, String key, Misestimate misestimate) {
    PlanJson.put(
        object.putObject(key).put("value", misestimate.trueValue()),
        "regret",
        misestimate.regret());
  }

  @Override
  public List<ReportTable> tables() {
    Situation situation = inputs.situation();
    return List.of(
        table(situation.cheapestProtocol(inputs.period()).label(), protocolMargins()),
        table("the period of " + NumberText.period(situation.bestPeriod()), periodMargins()));
  }

  private ReportTable table(String advice, List<Margin> margins) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("input", "now", "best for", "within 5% for", "if lower", "if higher"));
    for (Margin margin : margins) {
      rows.add(
          List.of(
              InputNames.flag(margin.input()),
              NumberText.nearOne(margin.input().in(inputs.situation())),
              describe(margin.input(), margin.best()),
              describe(margin.input(), margin.nearlyBest()),
              describe(margin.lower()),
              describe(margin.higher())));
    }
    String note =
        "The last two columns give another true value, and the cost over the best choice.";
    return new ReportTable(
        "How far one input can move before " + advice + " is wrong", rows, List.of(note));
  }

  private static String describe(Input input, Robustness.Range range) {
    if (range.low() == 0 && range.high() == input.highest()) {
      return "any";
    }
    String low = NumberText.nearOne(range.low());
    if (range.low() == range.high()) {
      return "only " + low;
    }
    return range.high() == input.highest() && input.highest() > 1
        ? low + " and up"
        : low + " to " + NumberText.nearOne(range.high());
  }

  private static String describe(Misestimate misestimate) {
    return NumberText.nearOne(misestimate.trueValue())
        + ": "
        + NumberText.error(misestimate.regret());
  }

  private List<Margin> protocolMargins() {
    Robustness choice = Robustness.ofProtocol(inputs.situation(), inputs.period());
    return PROTOCOL_INPUTS.stream().map(input -> margin(choice, input)).toList();
  }

  private List<Margin> periodMargins() {
    Robustness choice = Robustness.ofPeriod(inputs.situation());
    return PERIOD_INPUTS.stream().map(input -> margin(choice, input)).toList();
  }

  /** What is halved and doubled for α is the chance to crash, 1 − α. */
  private Margin margin(Robustness choice, Input input) {
    double value = input.in(inputs.situation());
    boolean alpha = input == Input.SENDER_NEVER_CRASHES || input == Input.RECEIVER_NEVER_CRASHES;
    double lower = alpha ? 1 - twice(1 - value, 1) : value / 2;
    double higher = alpha ? (1 + value) / 2 : twice(value, input.highest());
    return new Margin(
        input,
        choice.holds(input, 0),
        choice.holds(input, TOLERANCE),
        new Misestimate(lower, choice.regret(input, lower)),
        new Misestimate(higher, choice.regret(input, higher)));
  }

  private static double twice(double value, double highest) {
    return value == 0 ? DOUBLE_OF_ZERO : Math.min(2 * value, Math.min(highest, Double.MAX_VALUE));
  }

  private record Margin(
      Input input,
      Robustness.Range best,
      Robustness.Range nearlyBest,
      Misestimate lower,
      Misestimate higher) {}

  private record Misestimate(double trueValue, double regret) {}
}
