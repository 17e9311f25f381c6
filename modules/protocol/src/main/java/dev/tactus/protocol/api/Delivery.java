package dev.tactus.protocol.api;

/**
 * Consecutive messages of one channel, ready for the application. Message i has the sequence {@code
 * firstSequence + i}. Each takes up credit until the driver has confirmed, rejected or expired it,
 * which it must do exactly once, through the {@link DeliveryHandle}.
 *
 * @param hasMetadata whether each message begins with metadata, which is well formed
 * @param possiblySeen whether an earlier process of this node may have been handed them
 * @param deadlineNs when they expire unless taken, or {@link Time#NEVER}
 * @param floor the sender's lowest unconfirmed sequence: nothing below it will come again
 */
public record Delivery(
    Origin origin,
    long firstSequence,
    PackedPayloads payloads,
    boolean hasMetadata,
    boolean possiblySeen,
    long deadlineNs,
    long floor) {

  /** The stream that messages came by. With a sequence, it is a message's id. */
  public interface Origin {
    String sender();

    long epoch();

    /** Returns the user's name for the channel. */
    String channel();

    default ChannelKind kind() {
      return ChannelKind.MESSAGES;
    }

    boolean ordered();

    /** Says what to do about a handler that throws. */
    RetryPolicy retryPolicy();
  }

  public int count() {
    return payloads.count();
  }
}
