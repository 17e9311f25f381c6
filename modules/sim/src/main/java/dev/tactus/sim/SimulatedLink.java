package dev.tactus.sim;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.LinkTerms;
import dev.tactus.protocol.api.Names;
import java.nio.charset.StandardCharsets;
import java.util.Objects;

/**
 * One of the sender's links in a {@link Simulation}, with its faults and its prices. It is
 * immutable. A price that it does not state is the simulation's.
 */
public final class SimulatedLink {
  private final String name;
  private final Faults out;
  private final Faults back;
  private final LinkPrices prices;

  private SimulatedLink(String name, Faults out, Faults back, LinkPrices prices) {
    this.name = name;
    this.out = Objects.requireNonNull(out, "faults");
    this.back = Objects.requireNonNull(back, "faults");
    this.prices = prices;
  }

  /**
   * Returns a link that has these faults, or this trace, in each direction.
   *
   * @throws IllegalArgumentException unless the name has 1 to 32 bytes of UTF-8, without {@code / +
   *     #} or control characters
   */
  public static SimulatedLink of(String name, Faults faults) {
    Names.check("link", name);
    if (name.getBytes(StandardCharsets.UTF_8).length > LinkTerms.MAX_NAME_BYTES) {
      throw new IllegalArgumentException(
          "link name '%s' must be at most %d bytes of UTF-8"
              .formatted(name, LinkTerms.MAX_NAME_BYTES));
    }
    return new SimulatedLink(name, faults, faults, LinkPrices.UNSTATED);
  }

  /** Returns the only link of a sender that names none. */
  static SimulatedLink unnamed(Faults faults) {
    return new SimulatedLink("", faults, faults, LinkPrices.UNSTATED);
  }

  /** Returns this link with other faults from the receiver to the sender. */
  public SimulatedLink withReturnFaults(Faults faults) {
    return new SimulatedLink(name, out, faults, prices);
  }

  /**
   * Returns this link with its own c-send, the price of one datagram.
   *
   * @throws IllegalArgumentException if the price is not from 0 to 10¹²
   */
  public SimulatedLink withPerDatagram(double price) {
    return new SimulatedLink(
        name, out, back, new LinkPrices(check("c-send", price), prices.perByte()));
  }

  /**
   * Returns this link with its own c-byte, the price of one byte.
   *
   * @throws IllegalArgumentException if the price is not from 0 to 10¹²
   */
  public SimulatedLink withPerByte(double price) {
    return new SimulatedLink(
        name, out, back, new LinkPrices(prices.perDatagram(), check("c-byte", price)));
  }

  /** Returns the link's name. */
  public String name() {
    return name;
  }

  /** Returns the faults from the sender to the receiver. */
  public Faults faults() {
    return out;
  }

  /** Returns the faults from the receiver to the sender. */
  public Faults returnFaults() {
    return back;
  }

  /** Returns the prices that hold on this link, in a simulation that has the given ones. */
  public Prices prices(Prices ofSimulation) {
    return prices.applyTo(ofSimulation);
  }

  @Override
  public String toString() {
    return name + "=" + out;
  }

  boolean isNamed() {
    return !name.isEmpty();
  }

  LinkTerms terms() {
    return new LinkTerms(name, prices, null, null);
  }

  private double check(String option, double price) {
    if (Double.isNaN(price) || !LinkPrices.isValid(price)) {
      throw new IllegalArgumentException(
          "%s of link '%s' must be from 0 to 1e12, but is %s".formatted(option, name, price));
    }
    return price;
  }
}
