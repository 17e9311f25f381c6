package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.node.ObjectNode;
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
 * What the user asks about.
 *
 * @param situation the link, the processes, the load and the prices
 * @param period the period at which single invocations are compared
 * @param measured the file that described the link, if any
 */
record Question(Situation situation, long period, Optional<MeasuredLink> measured) {
  Conditions conditions() {
    return situation.conditions();
  }

  Prices prices() {
    return situation.prices();
  }

  Invocation invocation(Protocol protocol) {
    return new Invocation(protocol, conditions(), period);
  }

  boolean mayCrash() {
    return conditions().sender().everCrashes() > 0 || conditions().receiver().everCrashes() > 0;
  }

  /** Says the inputs back, so that a default or a misread unit is seen. */
  List<String> describe() {
    List<String> lines = new ArrayList<>();
    measured.ifPresent(link -> lines.add("Measured: " + link.summary()));
    lines.add(
        "Link: %s ms each way, %s loss, %s messages/s."
            .formatted(
                Figures.of(conditions().delay()),
                Figures.percent(conditions().lossRate()),
                Figures.of(1000 * situation.sendRate())));
    lines.add(
        "Prices: %s per datagram, %s per ms of waiting."
            .formatted(Figures.of(prices().perDatagram()), Figures.of(prices().perWaitMs())));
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
    String rate = "at " + Figures.of(process.crashRate()) + " per ms";
    return process.neverCrashes() == 0
        ? rate
        : rate + " in " + Figures.percent(process.everCrashes()) + " of runs";
  }

  ObjectNode toJson() {
    ObjectNode inputs = Json.object();
    for (Input input : Input.values()) {
      Json.put(inputs, Symbols.key(input), input.in(situation));
    }
    inputs.put("delta", period);
    measured.ifPresent(link -> inputs.put("measured", link.summary()));
    return inputs;
  }
}
