package dev.tactus;

/** A handler's claim on incoming messages. */
public interface Subscription extends AutoCloseable {
  /**
   * Ends the claim, without waiting for a running handler. Later messages wait for the next
   * subscription or pull. Those already handed over can still be confirmed.
   */
  @Override
  void close();
}
