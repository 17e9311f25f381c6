package dev.tactus.internal.spi;

import dev.tactus.protocol.api.Delivery;

/** Takes what arrives. The application's dispatcher is one; a store can stand in front of it. */
@FunctionalInterface
public interface InboundSink {
  /**
   * Takes a delivery, and in time gives each of its messages exactly one outcome. This neither
   * blocks nor runs the application's code.
   */
  void deliver(Delivery delivery, Confirmer confirmer);
}
