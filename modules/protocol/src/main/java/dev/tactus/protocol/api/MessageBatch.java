package dev.tactus.protocol.api;

import org.jspecify.annotations.Nullable;

/**
 * One or more consecutive messages for one channel, with the same deadline and worth. The endpoint
 * reads the arrays until it has reported an outcome for every message; then they may be reused. A
 * driver extends this class to learn the outcomes.
 */
public abstract class MessageBatch {
  private final byte[] bytes;
  private final int @Nullable [] ends;
  private final int count;
  private final long submittedNs;
  private long deadlineNs = Time.NEVER;
  private double worth = Double.POSITIVE_INFINITY;
  private @Nullable Identity identity;
  private RetryPolicy retryPolicy = RetryPolicy.NONE;
  private @Nullable String replacementKey;
  private boolean hasMetadata;

  /**
   * The id that a store gave to a batch's first message. Within an epoch, sequences rise and may
   * have holes.
   *
   * @param possiblySeen whether an earlier process may have sent it
   */
  public record Identity(long epoch, long sequence, boolean possiblySeen) {}

  /**
   * Holds {@code count} messages back to back, of which message i ends at {@code ends[i]}. Without
   * {@code ends}, the bytes are one message. Its user sent it at {@code submittedNs}.
   */
  protected MessageBatch(byte[] bytes, int @Nullable [] ends, int count, long submittedNs) {
    this.bytes = bytes;
    this.ends = ends;
    this.count = count;
    this.submittedNs = submittedNs;
  }

  /**
   * Takes the outcome of the messages from {@code from} up to {@code to}: confirmed, unless there
   * is a failure. It must not call back into the endpoint.
   */
  public abstract void onOutcome(int from, int to, @Nullable Failure failure);

  public final void expireAt(long deadlineNs) {
    this.deadlineNs = deadlineNs;
  }

  /** Gives up once the expected cost still to pay for a message exceeds this. */
  public final void setWorth(double worth) {
    this.worth = worth;
  }

  /** Keeps a stored id. Without one, the endpoint numbers the messages in its own epoch. */
  public final void identify(Identity identity) {
    this.identity = identity;
  }

  /** Asks the peer to retry a handler that throws. All batches of an epoch have the same policy. */
  public final void retryBy(RetryPolicy policy) {
    retryPolicy = policy;
  }

  /** Has each of its messages replace the channel's previous one with this key. */
  public final void setReplacementKey(@Nullable String key) {
    replacementKey = key;
  }

  /** Says whether each of its messages begins with metadata. By default none does. */
  public final void setHasMetadata(boolean hasMetadata) {
    this.hasMetadata = hasMetadata;
  }

  public final boolean hasMetadata() {
    return hasMetadata;
  }

  public final @Nullable String replacementKey() {
    return replacementKey;
  }

  public final RetryPolicy retryPolicy() {
    return retryPolicy;
  }

  public final byte[] bytes() {
    return bytes;
  }

  public final int count() {
    return count;
  }

  /** Returns where a message starts in the bytes; for {@code count}, where the last one ends. */
  public final int start(int index) {
    if (index == 0) {
      return 0;
    }
    return ends == null ? bytes.length : ends[index - 1];
  }

  /** What the messages from {@code from} up to {@code to} count for. */
  public final long weight(int from, int to) {
    return Limits.weight(start(to) - start(from), to - from);
  }

  public final long submittedNs() {
    return submittedNs;
  }

  public final long deadlineNs() {
    return deadlineNs;
  }

  public final double worth() {
    return worth;
  }

  public final @Nullable Identity identity() {
    return identity;
  }

  /** Whether an earlier process may have sent it. */
  public final boolean wasPossiblySeen() {
    return identity != null && identity.possiblySeen();
  }
}
