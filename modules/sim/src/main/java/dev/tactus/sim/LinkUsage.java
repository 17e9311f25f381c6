package dev.tactus.sim;

import dev.tactus.model.Prices;

/** What one link carried in a {@link Measurement}: both directions, the lost datagrams too. */
public final class LinkUsage {
  private final String name;
  private final long datagrams;
  private final long bytes;
  private final double cost;

  LinkUsage(String name, long datagrams, long bytes, Prices prices) {
    this.name = name;
    this.datagrams = datagrams;
    this.bytes = bytes;
    cost = prices.bill((double) datagrams, (double) bytes, 0);
  }

  /** Returns the link's name, which is empty for that of {@link Simulation#on}. */
  public String name() {
    return name;
  }

  /** Returns how many datagrams were sent over it. */
  public long datagrams() {
    return datagrams;
  }

  /** Returns their bytes of UDP payload. */
  public long bytes() {
    return bytes;
  }

  /** Returns what they cost in all, at the link's prices. */
  public double sendingCost() {
    return cost;
  }

  @Override
  public String toString() {
    return name + ": " + datagrams + " datagrams, " + bytes + " bytes";
  }
}
