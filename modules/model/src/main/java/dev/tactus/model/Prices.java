package dev.tactus.model;

/**
 * What sending and waiting cost the user. Only the ratios matter.
 *
 * @param perDatagram the price of one datagram (the paper's c-send)
 * @param perByte the price of one byte on the wire (c-byte, which the paper does not have)
 * @param perWaitMs the price of one message waiting one millisecond, which is one round (c-wait)
 */
public record Prices(double perDatagram, double perByte, double perWaitMs) {
  /** A millisecond of waiting costs as much as ten datagrams. */
  public static final Prices REALTIME = new Prices(1, 0.001, 10);

  /** A millisecond of waiting costs as much as one datagram. This is the default. */
  public static final Prices BALANCED = new Prices(1, 0.001, 1);

  /** A datagram costs as much as 100 milliseconds of waiting. */
  public static final Prices METERED = new Prices(1, 0.001, 0.01);

  /**
   * Checks the prices.
   *
   * @throws IllegalArgumentException if a price is negative, infinite or not a number
   */
  public Prices {
    check("c-send", perDatagram);
    check("c-byte", perByte);
    check("c-wait", perWaitMs);
  }

  /** Returns the bill for so many datagrams, bytes and milliseconds of waiting. */
  public double bill(double datagrams, double bytes, double waitMs) {
    return charge(perDatagram, datagrams) + charge(perByte, bytes) + charge(perWaitMs, waitMs);
  }

  /** What is free stays free in any amount: the paper takes 0 · ∞ to be 0. */
  private static double charge(double price, double amount) {
    return price == 0 ? 0 : price * amount;
  }

  private static void check(String name, double price) {
    if (!Double.isFinite(price) || price < 0) {
      throw new IllegalArgumentException(
          name + " must be a finite price of 0 or more, but is " + price);
    }
  }
}
