package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.path.LinkEstimates;

/**
 * The path that a plan is made for.
 *
 * @param copyLoss the chance that all copies on other paths are lost too; 1 without any
 * @param copyCost what those copies add to the cost of a message, less the waiting that they save
 */
public record PlannedPath(LinkEstimates link, LinkPrices prices, double copyLoss, double copyCost) {
  /** Returns a path that has no prices of its own, and no other beside it. */
  public static PlannedPath only(LinkEstimates link) {
    return new PlannedPath(link, LinkPrices.UNSTATED, 1, 0);
  }
}
