package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.RangeSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A {@link MessageBatch} in the outbox. A message is settled once it has an outcome. */
final class PendingBatch {
  final OutboundChannel channel;

  /** Orders all batches toward one peer. */
  final long order;

  final long epoch;
  final long firstSequence;
  final int count;
  final long deadlineNs;
  final RetryPolicy retryPolicy;
  final @Nullable String replacementKey;

  /** How long a silence makes it not worth waiting for, or {@link Time#NEVER}. */
  long patienceNs = Time.NEVER;

  /** Where it lies in the present stream, once it has a place there. */
  long start;

  long end;

  /** How many of its first messages have been sent. */
  int transmitted;

  /** How many of its first messages may have reached an earlier process of the peer. */
  int possiblySeen;

  private @Nullable MessageBatch messages;
  private int unsettled;

  /** The messages that have an outcome, while only some have. */
  private @Nullable RangeSet settled;

  PendingBatch(
      OutboundChannel channel, long order, MessageBatch messages, MessageBatch.Identity identity) {
    this.channel = channel;
    this.order = order;
    this.messages = messages;
    epoch = identity.epoch();
    firstSequence = identity.sequence();
    count = messages.count();
    unsettled = count;
    deadlineNs = messages.deadlineNs();
    retryPolicy = messages.retryPolicy();
    replacementKey = messages.replacementKey();
    possiblySeen = identity.possiblySeen() ? count : 0;
  }

  MessageBatch messages() {
    return Objects.requireNonNull(messages, "a settled batch has no messages");
  }

  void setMessages(MessageBatch messages) {
    this.messages = messages;
  }

  boolean isSettled() {
    return unsettled == 0;
  }

  /** The bytes that the messages from {@code from} up to {@code to} take up in a stream. */
  long weight(int from, int to) {
    return messages().weight(from, to);
  }

  long position(int index) {
    return start + weight(0, index);
  }

  /** Where its last message starts. */
  long lastStart() {
    return position(count - 1);
  }

  /** Returns how many of its messages end at or before a position. */
  int countBefore(long position) {
    if (position >= end) {
      return count;
    }
    int low = 0;
    int high = count - 1;
    while (low < high) {
      int middle = (low + high + 1) >>> 1;
      if (position(middle) <= position) {
        low = middle;
      } else {
        high = middle - 1;
      }
    }
    return low;
  }

  /** Returns the first message from this one on that has no outcome, or {@code count}. */
  int nextUnsettled(int index) {
    if (isSettled()) {
      return count;
    }
    return settled == null ? index : (int) settled.nextAbsent(index);
  }

  /** Returns the first message from this one on that has an outcome, or {@code count}. */
  int nextSettled(int index) {
    return settled == null ? count : (int) Math.min(count, settled.nextPresent(index));
  }

  /** Returns the last message before this one that has no outcome, or -1. */
  int lastUnsettledBefore(int index) {
    return settled == null ? index - 1 : (int) settled.previousAbsent(index - 1L);
  }

  /** Gives an outcome to a run of messages that have none. */
  void settle(int from, int to) {
    unsettled -= to - from;
    if (unsettled == 0) {
      messages = null;
      settled = null;
      return;
    }
    if (settled == null) {
      settled = new RangeSet();
    }
    settled.add(from, to);
  }
}
