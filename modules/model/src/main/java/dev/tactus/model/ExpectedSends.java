package dev.tactus.model;

/**
 * The expected number of datagrams of one invocation (#-send), in closed form.
 *
 * <p>In each working protocol one process retransmits the message or a request until the other's
 * response arrives, which is an ack or the message. Try k starts at kδ, with that datagram or with
 * the heartbeat that prompts it.
 */
final class ExpectedSends {
  private final Protocol protocol;
  private final Conditions conditions;
  private final double period;
  private final DatagramChain exchange;

  ExpectedSends(Protocol protocol, Conditions conditions, long period) {
    this.protocol = protocol;
    this.conditions = conditions;
    this.period = (double) period;
    this.exchange = DatagramChain.of(protocol.usesHeartbeats() ? 3 : 2, conditions.lossRate());
  }

  /** Returns ⌈2τ/δ⌉: the tries that start before the first answer can be back. */
  static double triesPerRoundTrip(double delay, double period) {
    return Math.max(1, Math.ceil(2 * delay / period));
  }

  double mean() {
    if (protocol == Protocol.TRIVIAL) {
      return 0;
    }
    Lifetime requesting = protocol.receiverAsks() ? conditions.receiver() : conditions.sender();
    Lifetime responding = protocol.receiverAsks() ? conditions.sender() : conditions.receiver();
    double total = 0;
    for (SurvivalCase requester : SurvivalCase.of(requesting)) {
      for (SurvivalCase responder : SurvivalCase.of(responding)) {
        double sends =
            protocol.usesHeartbeats()
                ? onHeartbeats(requester, responder)
                : onTimer(requester, responder);
        total +=
            GeometricSeries.times(
                requester.weight(), GeometricSeries.times(responder.weight(), sends));
      }
    }
    return total;
  }

  private double onHeartbeats(SurvivalCase requester, SurvivalCase responder) {
    double delay = conditions.delay();
    double arrives = 1 - conditions.lossRate();
    double perTry =
        arrives * requester.upAt(delay) * (responder.upAt(0) + arrives * responder.upAt(2 * delay));
    return GeometricSeries.times(
        perTry, tries(requester.logRate() + responder.logRate(), exchange.logFails()));
  }

  /** A requester that never gets a response goes on until it crashes, or for ever. */
  private double onTimer(SurvivalCase requester, SurvivalCase responder) {
    double never = neverAnswers(responder);
    double logStillPossible = exchange.logFails() + responder.logRate() * period;
    double requests =
        GeometricSeries.times(never, GeometricSeries.infiniteSum(requester.logRate() * period))
            + GeometricSeries.times(1 - never, tries(requester.logRate(), logStillPossible));
    double answers =
        GeometricSeries.times(
            (1 - conditions.lossRate()) * responder.upAt(conditions.delay()),
            tries(requester.logRate() + responder.logRate(), exchange.logFails()));
    return GeometricSeries.times(requester.upAt(0), requests + answers);
  }

  /**
   * The chance that no answer would ever arrive, as a sum of positive parts so that none cancel.
   */
  private double neverAnswers(SurvivalCase responder) {
    if (exchange.succeeds() == 0) {
      return 1;
    }
    double crashesBetweenTries =
        exchange.fails() * GeometricSeries.complement(responder.logRate(), period);
    double crashesFirst = exchange.succeeds() * responder.downAt(conditions.delay());
    return (crashesBetweenTries + crashesFirst) / (crashesBetweenTries + exchange.succeeds());
  }

  /** Sums, over tries, the chance to be up times the chance that every answer now due failed. */
  private double tries(double logSurvivesRound, double logFails) {
    double blind = triesPerRoundTrip(conditions.delay(), period);
    double logSurvives = logSurvivesRound * period;
    return GeometricSeries.partialSum(logSurvives, blind)
        + GeometricSeries.power(logSurvives, blind)
            * Math.exp(logFails)
            * GeometricSeries.infiniteSum(logSurvives + logFails);
  }
}
