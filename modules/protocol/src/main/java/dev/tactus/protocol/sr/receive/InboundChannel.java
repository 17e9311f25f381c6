package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.DeliveryHandle;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.Rejection;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Deduplication for one channel in one of the sender's epochs: which messages were delivered, and
 * their outcomes. It outlives sessions, so that no message is delivered twice.
 */
final class InboundChannel implements Delivery.Origin, DeliveryHandle {
  // Roughly what the heap holds for a channel, a range of sequences and a rejection.
  static final int BYTES = 640;
  private static final int RANGE_BYTES = 32;
  private static final int REJECTION_BYTES = 384;

  final PeerInbox inbox;
  final Key key;
  private final ChannelKind kind;
  private final String userName;

  /** The sequences that were delivered, or that will never come. */
  final RangeSet seen = new RangeSet();

  /** Those of them that the application is not working on. */
  final RangeSet done = new RangeSet();

  /** Those of them that failed, until the sender has been told. */
  final TreeMap<Long, Rejection> rejections = new TreeMap<>();

  @Nullable ReceiveStream stream;
  boolean ordered;

  /** Handlers read it on their own threads. */
  volatile RetryPolicy retryPolicy = RetryPolicy.NONE;

  /** The bytes, with overhead, of the messages that the application has not finished with. */
  long heldBytes;

  private long floor;

  /** The incarnation of the sender that stated the floor. */
  private long floorStatedBy;

  record Key(long epoch, String channel) {}

  InboundChannel(PeerInbox inbox, Key key) {
    this.inbox = inbox;
    this.key = key;
    kind = ChannelKind.of(key.channel());
    userName = ChannelKind.userName(key.channel());
  }

  @Override
  public String sender() {
    return inbox.context.peer();
  }

  @Override
  public long epoch() {
    return key.epoch();
  }

  @Override
  public String channel() {
    return userName;
  }

  @Override
  public ChannelKind kind() {
    return kind;
  }

  @Override
  public boolean ordered() {
    return ordered;
  }

  @Override
  public RetryPolicy retryPolicy() {
    return retryPolicy;
  }

  @Override
  public void confirm(long nowNs, Delivery delivery, int from, int to) {
    inbox.finish(nowNs, this, delivery, from, to);
  }

  @Override
  public void reject(long nowNs, Delivery delivery, int index, String reason) {
    fail(nowNs, delivery, index, Rejection.because(reason));
  }

  @Override
  public void expire(long nowNs, Delivery delivery, int index) {
    fail(nowNs, delivery, index, Rejection.EXPIRED);
  }

  @Override
  public void dropWithdrawn(long nowNs, Delivery delivery, int index) {
    fail(nowNs, delivery, index, Rejection.WITHDRAWN);
  }

  /** Passes a withdrawal on if the application has the message. Otherwise it has no effect. */
  void onWithdrawn(long sequence) {
    if (seen.contains(sequence) && !done.contains(sequence)) {
      inbox.context.listener().withdrawn(this, sequence);
    }
  }

  long floor() {
    return floor;
  }

  /** The floor, if the present sender stated it. A new process may take older ones from a store. */
  long floorOfPresentSender() {
    return floorStatedBy == inbox.incarnation() ? floor : 0;
  }

  long footprint() {
    return BYTES
        + (long) RANGE_BYTES * Math.max(0, seen.rangeCount() + done.rangeCount() - 2)
        + (long) REJECTION_BYTES * rejections.size();
  }

  /** The sender has an outcome for every message below this one. */
  void raiseFloor(long sequence) {
    if (sequence > floor) {
      floor = sequence;
      floorStatedBy = inbox.incarnation();
      seen.add(0, floor);
      done.add(0, floor);
      if (!rejections.isEmpty()) {
        rejections.headMap(floor).clear();
      }
    }
  }

  /** The stream has passed this sequence, so the unseen ones below it were withdrawn. */
  void skipTo(long sequence) {
    if (!seen.covers(0, sequence)) {
      seen.forEachAbsent(0, sequence, done::add);
      seen.add(0, sequence);
    }
  }

  private void fail(long nowNs, Delivery delivery, int index, Rejection why) {
    long sequence = delivery.firstSequence() + index;
    if (sequence >= floor) {
      rejections.put(sequence, why);
    }
    inbox.finish(nowNs, this, delivery, index, index + 1);
  }
}
