package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.path.BurstEstimator;
import dev.tactus.protocol.path.LinkEstimates;

/**
 * What {@code auto} will do once it has measured a steady link and load, by the search and the cost
 * function that a node runs. Amounts are for each message, and count both directions.
 *
 * @param ipBytes the bytes of IP packets
 * @param load the share of the link that the messages take up, or 0 if it has no limit
 */
public record PlanForecast(
    double cost, double waitMs, double datagrams, double ipBytes, double load, String reason) {
  /** A node goes on from its last plan at each review, so it gets further than one search. */
  private static final int REVIEWS = 4;

  /**
   * A link with independent loss, and messages at random times.
   *
   * @param bitsPerSecond the link's rate for IP packets, or 0 if it has no limit
   * @param heartbeatMs δ, at both ends
   */
  public record Scenario(
      double delayMs,
      double loss,
      long bitsPerSecond,
      double messagesPerMs,
      double messageBytes,
      double heartbeatMs) {}

  public static PlanForecast of(Scenario scenario, Prices prices, int datagramSize) {
    PlanInputs inputs = inputs(scenario, prices, datagramSize);
    SendParameters parameters = SendParameters.PLAIN;
    for (int i = 0; i < REVIEWS; i++) {
      parameters = ParameterSearch.choose(inputs, null, parameters, 0);
    }
    CostFunction cost = new CostFunction(inputs, parameters);
    ChannelPolicy policy = new ChannelPolicy(prices, StrategyKind.AUTO, true);
    return new PlanForecast(
        cost.perMessage(),
        cost.waitMs(),
        cost.datagramsPerMessage(),
        cost.bytesPerMessage() + cost.datagramsPerMessage() * LinkEstimates.IP_HEADER_BYTES,
        cost.load(),
        PlanExplanation.of(policy, inputs, parameters));
  }

  private static PlanInputs inputs(Scenario scenario, Prices prices, int datagramSize) {
    double loss = Math.min(PlanInputs.MAX_LOSS, scenario.loss());
    // No node measures a delay of 0, and the cost function divides by it.
    double delayMs = Math.max(0.001, scenario.delayMs());
    PlanInputs.Link link =
        new PlanInputs.Link(
            delayMs,
            2 * delayMs + PlanInputs.MIN_MARGIN_MS,
            loss,
            new BurstEstimator.Bursts(0, Double.POSITIVE_INFINITY),
            loss,
            datagramSize,
            true);
    double msPerByte =
        scenario.bitsPerSecond() == 0 ? 0 : 1000.0 * Byte.SIZE / scenario.bitsPerSecond();
    return new PlanInputs(
        prices,
        link,
        new PlanInputs.Capacity(msPerByte, 0, 0),
        new PlanInputs.Load(scenario.messagesPerMs(), 0, scenario.messageBytes(), true, false),
        scenario.heartbeatMs(),
        scenario.heartbeatMs());
  }
}
