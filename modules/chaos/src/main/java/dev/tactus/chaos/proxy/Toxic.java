package dev.tactus.chaos.proxy;

import dev.tactus.faults.Faults;

/**
 * One fault on one direction of a proxy.
 *
 * @param toxicity the chance that it applies to a client
 * @param seed decides, with the client's number, whether it applies and what it does
 */
public record Toxic(
    String name, ProxyDirection direction, double toxicity, long seed, Effect effect) {
  /** Returns a toxic, named after its direction, that applies these faults on every client. */
  public static Toxic of(ProxyDirection direction, Faults faults) {
    return new Toxic(direction.label(), direction, 1, faults.seed(), new Link(faults));
  }

  /** What a toxic does. */
  public sealed interface Effect {}

  /** Applies link faults. */
  public record Link(Faults faults) implements Effect {}

  /** Drops everything, and closes the client's upstream socket after a time, unless that is 0. */
  public record Timeout(long afterNs) implements Effect {}

  /** Passes whole datagrams up to so many bytes, and then none. */
  public record Limit(long bytes) implements Effect {}
}
