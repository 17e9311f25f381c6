package dev.tactus.model;

/**
 * What one invocation takes on average. Either part may be infinite.
 *
 * @param waiting the rounds until delivery or the first crash (t-wait)
 * @param sends the datagrams sent, without heartbeats (#-send)
 */
public record Expectation(double waiting, double sends) {
  /** Returns the expected cost c₀. Bytes are not priced. */
  public double cost(Prices prices) {
    return prices.bill(sends, 0, waiting);
  }
}
