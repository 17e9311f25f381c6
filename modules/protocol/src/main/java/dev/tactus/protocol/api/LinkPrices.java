package dev.tactus.protocol.api;

import dev.tactus.model.Prices;

/** What sending over one link costs. A price that is not stated is NaN, and the channel's holds. */
public record LinkPrices(double perDatagram, double perByte) {
  public static final LinkPrices UNSTATED = new LinkPrices(Double.NaN, Double.NaN);

  /** No sum or product of such prices overflows. */
  public static final double MAX = 1e12;

  public static boolean isValid(double price) {
    return Double.isNaN(price) || (price >= 0 && price <= MAX);
  }

  /** Returns a channel's prices on this link. */
  public Prices applyTo(Prices prices) {
    return equals(UNSTATED)
        ? prices
        : new Prices(
            Double.isNaN(perDatagram) ? prices.perDatagram() : perDatagram,
            Double.isNaN(perByte) ? prices.perByte() : perByte,
            prices.perWaitMs());
  }

  /** Returns the prices of a path that has this link at one end, and the other at the other. */
  public LinkPrices dearerOf(LinkPrices other) {
    return new LinkPrices(dearer(perDatagram, other.perDatagram), dearer(perByte, other.perByte));
  }

  private static double dearer(double one, double other) {
    return Double.isNaN(one) || other > one ? other : one;
  }
}
