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
    Block block,
    long periodNs,
    double costPerMessage,
    double marginalCost) {
  /**
   * The planned block of repair.
   *
   * @param packets its datagrams of messages
   * @param holdNs the longest that repair waits for the block to fill
   */
  public record Block(int packets, long holdNs) {
    static final Block SINGLE = new Block(1, 0);
  }

  SendPlan withCost(double cost) {
    return new SendPlan(parameters, holdNs, block, periodNs, cost, marginalCost);
  }
}
