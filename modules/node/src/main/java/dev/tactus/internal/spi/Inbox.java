package dev.tactus.internal.spi;

import dev.tactus.protocol.api.Delivery;

/** Takes what arrives. The application's router is one; a store can stand in front of it. */
@FunctionalInterface
public interface Inbox {
  /**
   * Takes a delivery, and in time gives each of its messages exactly one verdict. This neither
   * blocks nor runs the application's code.
   */
  void deliver(Delivery delivery, Verdicts verdicts);
}
