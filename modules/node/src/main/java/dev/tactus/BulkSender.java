package dev.tactus;

import java.util.concurrent.CompletableFuture;

/**
 * Sends many messages on one channel, and allocates nothing for each. Messages leave without a
 * {@link #flush}, and it needs no closing. Any thread may use it. Its messages keep their order
 * among themselves, but not against those that take another way onto the same channel.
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
   * no lock. Its messages join this sender's, get their indexes and leave whenever up to 128 KiB
   * have gathered, and the last ones when it is closed; a {@link #flush} covers only those that
   * have. So close it before any pause.
   */
  Burst burst();

  /**
   * Returns a future that completes once all messages so far have their outcome. It fails with the
   * first {@link SendException} among those sent since the previous flush.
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
