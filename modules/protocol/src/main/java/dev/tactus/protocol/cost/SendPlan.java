package dev.tactus.protocol.cost;

/**
 * What a strategy does for now, and what that should cost.
 *
 * @param holdNs the longest that a message waits for its batch to fill
 * @param periodNs δ
 * @param costPerMessage the expected cost of a message, with its share of the heartbeats
 * @param leastCost what one more message must be expected to cost, with no share of anything
 */
public record SendPlan(
    SendParameters tactic, long holdNs, long periodNs, double costPerMessage, double leastCost) {
  SendPlan withCost(double cost) {
    return new SendPlan(tactic, holdNs, periodNs, cost, leastCost);
  }
}
