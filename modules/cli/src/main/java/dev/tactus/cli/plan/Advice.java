package dev.tactus.cli.plan;

import dev.tactus.model.Invocation;
import dev.tactus.model.Protocol;
import dev.tactus.model.Situation;

/** Puts the two decisions into one sentence. */
final class Advice {
  private Advice() {}

  static String on(Question question) {
    Situation situation = question.situation();
    if (situation.conditions().lossRate() == 1) {
      return "Nothing arrives on a link that loses every datagram, so send nothing.";
    }
    Protocol cheapest = situation.cheapestProtocol(question.period());
    String choice = cheapest == Protocol.TRIVIAL ? "do nothing" : "use " + cheapest.label();
    String cost = Figures.of(situation.cost(cheapest, question.period()));
    return "For one message, %s (cost %s); with heartbeats for this stream, %s."
        .formatted(choice, cost, onPeriod(situation));
  }

  private static String onPeriod(Situation situation) {
    long best = situation.bestPeriod();
    return best == Invocation.MAX_PERIOD
        ? "beat as seldom as you can, since waiting costs next to nothing"
        : "beat every %s (cost %s per message)"
            .formatted(Figures.period(best), Figures.of(situation.whileUp().at((double) best)));
  }
}
