package dev.tactus.model;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What sending and waiting cost the user. Only the ratios matter. It is immutable.
 *
 * <p>A price that is negative, infinite or not a number gets an {@link IllegalArgumentException}.
 */
public final class Prices {
  /** A millisecond of waiting costs as much as ten datagrams. */
  public static final Prices REALTIME = new Prices(1, 0.001, 10);

  /** A millisecond of waiting costs as much as one datagram. This is the default. */
  public static final Prices BALANCED = new Prices(1, 0.001, 1);

  /** A datagram costs as much as 100 milliseconds of waiting. */
  public static final Prices METERED = new Prices(1, 0.001, 0.01);

  private final double perDatagram;
  private final double perByte;
  private final double perWaitMs;

  /**
   * States all three prices.
   *
   * @param perDatagram the price of one datagram (the paper's c-send)
   * @param perByte the price of one byte of UDP payload (c-byte, which the paper does not have)
   * @param perWaitMs the price of one message waiting one millisecond, which is one round (c-wait)
   */
  public Prices(double perDatagram, double perByte, double perWaitMs) {
    this.perDatagram = check("c-send", perDatagram);
    this.perByte = check("c-byte", perByte);
    this.perWaitMs = check("c-wait", perWaitMs);
  }

  /**
   * Returns the preset of this name, in any letter case, as {@code --prices} does.
   *
   * @throws IllegalArgumentException unless it is {@code realtime}, {@code balanced} or {@code
   *     metered}
   */
  public static Prices preset(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "realtime" -> REALTIME;
      case "balanced" -> BALANCED;
      case "metered" -> METERED;
      default ->
          throw new IllegalArgumentException(
              "prices must be realtime, balanced or metered, but is '" + name + "'");
    };
  }

  /** Returns c-send, the price of one datagram. It is 1 in every preset. */
  public double perDatagram() {
    return perDatagram;
  }

  /** Returns c-byte, the price of one byte of UDP payload. It is 0.001 in every preset. */
  public double perByte() {
    return perByte;
  }

  /** Returns c-wait, the price of one message waiting one millisecond. */
  public double perWaitMs() {
    return perWaitMs;
  }

  /** Returns these prices with another c-send. */
  public Prices withPerDatagram(double price) {
    return new Prices(price, perByte, perWaitMs);
  }

  /** Returns these prices with another c-byte. */
  public Prices withPerByte(double price) {
    return new Prices(perDatagram, price, perWaitMs);
  }

  /** Returns these prices with another c-wait. */
  public Prices withPerWaitMs(double price) {
    return new Prices(perDatagram, perByte, price);
  }

  /**
   * Returns the bill for so many datagrams, bytes and milliseconds of waiting. What is free stays
   * free in any amount, even an infinite one.
   */
  public double bill(double datagrams, double bytes, double waitMs) {
    return GeometricSeries.times(perDatagram, datagrams)
        + GeometricSeries.times(perByte, bytes)
        + GeometricSeries.times(perWaitMs, waitMs);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Prices that
        && perDatagram == that.perDatagram
        && perByte == that.perByte
        && perWaitMs == that.perWaitMs;
  }

  @Override
  public int hashCode() {
    return Objects.hash(perDatagram, perByte, perWaitMs);
  }

  @Override
  public String toString() {
    return "Prices[perDatagram=%s, perByte=%s, perWaitMs=%s]"
        .formatted(perDatagram, perByte, perWaitMs);
  }

  private static double check(String name, double price) {
    if (!Double.isFinite(price) || price < 0) {
      throw new IllegalArgumentException(
          name + " must be a finite price of 0 or more, but is " + price);
    }
    // Minus zero would equal zero, and hash otherwise.
    return Math.abs(price);
  }
}
