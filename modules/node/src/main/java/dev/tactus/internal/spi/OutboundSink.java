package dev.tactus.internal.spi;

/** Takes what the application sends. The endpoint is one; a store can stand in front of it. */
@FunctionalInterface
public interface OutboundSink {
  /**
   * Takes a batch, and in time settles each of its messages exactly once. This is called on the I/O
   * thread, in the order of sending and outside any call of the endpoint, and must not block.
   */
  void submit(OutboundBatch batch);
}
