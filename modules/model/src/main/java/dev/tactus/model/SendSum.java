package dev.tactus.model;

/**
 * The datagrams of one invocation, in closed form.
 *
 * <p>In each working protocol one process asks, with the message or a request, until the other's
 * answer comes, which is an ack or the message. Try k starts at kδ, with the question or with the
 * heartbeat that prompts it.
 */
final class SendSum {
  private final Protocol protocol;
  private final Conditions conditions;
  private final double period;
  private final Chain exchange;

  SendSum(Protocol protocol, Conditions conditions, long period) {
    this.protocol = protocol;
    this.conditions = conditions;
    this.period = (double) period;
    this.exchange = Chain.of(protocol.usesHeartbeats() ? 3 : 2, conditions.lossRate());
  }

  /** Returns ⌈2τ/δ⌉: the tries that start before the first answer can be back. */
  static double triesPerRoundTrip(double delay, double period) {
    return Math.max(1, Math.ceil(2 * delay / period));
  }

  double mean() {
    if (protocol == Protocol.TRIVIAL) {
      return 0;
    }
    Lifetime asking = protocol.receiverAsks() ? conditions.receiver() : conditions.sender();
    Lifetime answering = protocol.receiverAsks() ? conditions.sender() : conditions.receiver();
    double total = 0;
    for (Survival asker : Survival.of(asking)) {
      for (Survival answerer : Survival.of(answering)) {
        double sends =
            protocol.usesHeartbeats() ? onHeartbeats(asker, answerer) : onTimer(asker, answerer);
        total += Series.times(asker.weight(), Series.times(answerer.weight(), sends));
      }
    }
    return total;
  }

  private double onHeartbeats(Survival asker, Survival answerer) {
    double delay = conditions.delay();
    double arrives = 1 - conditions.lossRate();
    double perTry =
        arrives * asker.upAt(delay) * (answerer.upAt(0) + arrives * answerer.upAt(2 * delay));
    return Series.times(perTry, tries(asker.logRate() + answerer.logRate(), exchange.logFails()));
  }

  /** An asker that never hears an answer goes on until it crashes, or for ever. */
  private double onTimer(Survival asker, Survival answerer) {
    double never = neverAnswers(answerer);
    double logStillHoping = exchange.logFails() + answerer.logRate() * period;
    double questions =
        Series.times(never, Series.all(asker.logRate() * period))
            + Series.times(1 - never, tries(asker.logRate(), logStillHoping));
    double answers =
        Series.times(
            (1 - conditions.lossRate()) * answerer.upAt(conditions.delay()),
            tries(asker.logRate() + answerer.logRate(), exchange.logFails()));
    return Series.times(asker.upAt(0), questions + answers);
  }

  /**
   * The chance that no answer would ever arrive, as a sum of positive parts so that none cancel.
   */
  private double neverAnswers(Survival answerer) {
    if (exchange.succeeds() == 0) {
      return 1;
    }
    double crashesBetweenTries = exchange.fails() * Series.complement(answerer.logRate(), period);
    double crashesFirst = exchange.succeeds() * answerer.downAt(conditions.delay());
    return (crashesBetweenTries + crashesFirst) / (crashesBetweenTries + exchange.succeeds());
  }

  /** Sums, over tries, the chance to be up times the chance that every answer now due failed. */
  private double tries(double logSurvivesRound, double logFails) {
    double blind = triesPerRoundTrip(conditions.delay(), period);
    double logSurvives = logSurvivesRound * period;
    return Series.first(logSurvives, blind)
        + Series.power(logSurvives, blind)
            * Math.exp(logFails)
            * Series.all(logSurvives + logFails);
  }
}
