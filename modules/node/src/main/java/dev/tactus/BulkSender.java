package dev.tactus;

import java.util.concurrent.CompletableFuture;

/**
 * Sends many messages on one channel. It packs them into pooled memory, so a flood of messages of
 * up to 32 KiB allocates nothing for each, unless they have headers. Messages leave without a
 * {@link #flush}, and it needs no closing. Any thread may use it. Its messages keep the order in
 * which it accepted them, but not against those that take another way onto the same channel.
 */
public interface BulkSender {
  /** Sends all of the array; see {@link #send(byte[], int, int)}. */
  default void send(byte[] payload) {
    send(payload, 0, payload.length);
  }

  /**
   * Sends a copy of these bytes as one message, after waiting for room as {@link Node#send} does.
   *
   * @throws SendException if it is refused here, in which case it gets no index
   */
  void send(byte[] bytes, int offset, int length);

  /**
   * Sends a copy of these bytes as one message, or returns false at once if there is no room.
   *
   * @throws SendException if it is refused here for another reason
   */
  boolean trySend(byte[] bytes, int offset, int length);

  /**
   * Starts a run of sends by one thread, which is faster still for small messages because they need
   * no lock. This sender accepts them only when up to 128 KiB have gathered, and the last ones when
   * the burst is closed. Until then they do not leave, have no index, no running deadline and no
   * place in the order, and neither {@link #sent} nor {@link #flush} covers them. So close a burst
   * before any pause, and before the node, whose {@code close} would wait for it in vain.
   */
  Burst burst();

  /**
   * Returns a future that completes once all messages so far have their outcome. It fails with the
   * first {@link SendException} among those sent since the previous flush. By then the failure
   * listener has heard of them, so it may wait for no flush but one that it has asked for itself.
   */
  CompletableFuture<Void> flush();

  /**
   * Tells the listener of each failure from now on, off the I/O thread and in place of an earlier
   * listener. Returns this sender.
   */
  BulkSender onFailure(FailureListener listener);

  /** Returns how many messages were accepted, which is the index that the next one will have. */
  long sent();

  /** Returns how many messages the peer has confirmed. */
  long confirmed();

  /** Returns how many accepted messages have failed. */
  long failed();

  /** A run of sends, for one thread at a time. It holds messages and room until it is closed. */
  interface Burst extends AutoCloseable {
    /** Sends all of the array; see {@link #send(byte[], int, int)}. */
    default void send(byte[] payload) {
      send(payload, 0, payload.length);
    }

    /**
     * Sends a copy of these bytes as one message, after waiting for room as {@link Node#send} does.
     *
     * @throws SendException if it is refused here; the earlier messages are still sent
     * @throws IllegalStateException if the burst is closed
     */
    void send(byte[] bytes, int offset, int length);

    /** Sends what it still holds, and waits for nothing. Closing again does nothing. */
    @Override
    void close();
  }

  /** Learns which messages failed. */
  @FunctionalInterface
  interface FailureListener {
    /** Says that {@code count} messages have failed, starting at this index. */
    void failed(long firstIndex, int count, SendException failure);
  }
}
