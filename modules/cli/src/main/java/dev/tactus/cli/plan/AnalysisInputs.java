package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tactus.cli.measurements.MeasuredLink;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Conditions;
import dev.tactus.model.Input;
import dev.tactus.model.Invocation;
import dev.tactus.model.Lifetime;
import dev.tactus.model.Prices;
import dev.tactus.model.Protocol;
import dev.tactus.model.Situation;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The inputs of {@code plan} and {@code simulate}.
 *
 * @param situation the link, the processes, the load and the prices
 * @param period the period at which single invocations are compared
 * @param measured the file that described the link, if any
 */
public record AnalysisInputs(Situation situation, long period, Optional<MeasuredLink> measured) {
  public Conditions conditions() {
    return situation.conditions();
  }

  public Prices prices() {
    return situation.prices();
  }

  Invocation invocation(Protocol protocol) {
    return new Invocation(protocol, conditions(), period);
  }

  public boolean mayCrash() {
    return conditions().sender().everCrashes() > 0 || conditions().receiver().everCrashes() > 0;
  }

  /** Describes the inputs, so that the user notices a default or a misread unit. */
  List<String> describe() {
    List<String> lines = new ArrayList<>();
    measured.ifPresent(link -> lines.add("Measured: " + link.summary()));
    lines.add(
        "Link: %s ms each way, %s loss, %s messages/s."
            .formatted(
                NumberText.of(conditions().delay()),
                NumberText.percent(conditions().lossRate()),
                NumberText.of(1000 * situation.sendRate())));
    lines.add(
        "Prices: %s per datagram, %s per ms of waiting."
            .formatted(NumberText.of(prices().perDatagram()), NumberText.of(prices().perWaitMs())));
    lines.add(
        mayCrash()
            ? "Crashes: the sender %s; the receiver %s."
                .formatted(describe(conditions().sender()), describe(conditions().receiver()))
            : "Crashes: none, unless --alpha-p or --alpha-q is below 1.");
    return lines;
  }

  private static String describe(Lifetime process) {
    if (process.everCrashes() == 0) {
      return "never";
    }
    String rate = "at " + NumberText.of(process.crashRate()) + " per ms";
    return process.neverCrashes() == 0
        ? rate
        : rate + " in " + NumberText.percent(process.everCrashes()) + " of runs";
  }

  ObjectNode toJson() {
    ObjectNode json = PlanJson.object();
    for (Input input : Input.values()) {
      PlanJson.put(json, InputNames.key(input), input.in(situation));
    }
    json.put("delta", period);
    measured.ifPresent(link -> json.put("measured", link.summary()));
    return json;
  }
}
