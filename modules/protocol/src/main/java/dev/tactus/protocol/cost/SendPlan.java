package dev.tactus.protocol.cost;

/**
 * What a strategy does for now, and what that should cost.
 *
 * @param holdNs the longest that a message waits for its batch to fill
 * @param periodNs δ, under the paper's strategies
 * @param costPerMessage the expected cost of a message, with its share of the heartbeats
 * @param marginalCost what one more message must be expected to cost, with no share of anything
 */
public record SendPlan(
    SendParameters parameters,
    long holdNs,
    long periodNs,
    double costPerMessage,
    double marginalCost) {
  SendPlan withCost(double cost) {
    return new SendPlan(parameters, holdNs, periodNs, cost, marginalCost);
  }
}
