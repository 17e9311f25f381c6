package dev.tactus.cli.plan;

import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Invocation;
import dev.tactus.model.Protocol;
import dev.tactus.model.Situation;

/** States the cheapest protocol and the best heartbeat period in one sentence. */
final class Recommendation {
  private Recommendation() {}

  static String of(AnalysisInputs inputs) {
    Situation situation = inputs.situation();
    if (situation.conditions().lossRate() == 1) {
      return "Nothing arrives on a link that loses every datagram, so send nothing.";
    }
    Protocol cheapest = situation.cheapestProtocol(inputs.period());
    String choice = cheapest == Protocol.TRIVIAL ? "do nothing" : "use " + cheapest.label();
    String cost = NumberText.of(situation.cost(cheapest, inputs.period()));
    return "For one message, %s (cost %s); with heartbeats for this stream, %s."
        .formatted(choice, cost, describePeriod(situation));
  }

  private static String describePeriod(Situation situation) {
    long best = situation.bestPeriod();
    return best == Invocation.MAX_PERIOD
        ? "send heartbeats as seldom as you can, since waiting costs almost nothing"
        : "send a heartbeat every %s (cost %s per message)"
            .formatted(
                NumberText.period(best), NumberText.of(situation.whileUp().at((double) best)));
  }
}
