package dev.tactus.protocol.api;

import org.jspecify.annotations.Nullable;

/**
 * One way out of a node.
 *
 * @param saved what an earlier process gave {@link EndpointListener#linkBudgetSpent}, if any
 */
public record LinkTerms(
    String name, LinkPrices prices, @Nullable BudgetTerms budget, @Nullable SavedBudget saved) {
  /** The most links that a node has, and the most addresses that it lists for a peer. */
  public static final int MAX_COUNT = 4;

  /** The longest name, in bytes of UTF-8. */
  public static final int MAX_NAME_BYTES = 32;

  /** Returns a link at the channels' own prices, without a budget. */
  public static LinkTerms named(String name) {
    return new LinkTerms(name, LinkPrices.UNSTATED, null, null);
  }
}
