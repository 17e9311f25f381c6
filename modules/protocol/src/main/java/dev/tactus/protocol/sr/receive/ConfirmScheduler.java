package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Decides when a session's confirmations leave: each message's outcome, and flow-control credit.
 *
 * <p>A confirmation is normally piggybacked on the ack of its messages, and repeated with later
 * acks until it is acked in turn. If it is lost, so is that ack, and the sender retransmits. Only a
 * confirmation that is sent after its ack needs an ack of its own.
 */
public final class ConfirmScheduler {
  /** The bytes that confirmations may take from a packet that is sent for another reason. */
  private static final int PIGGYBACK_BYTES = 96;

  private static final long MIN_ACK_DELAY_NS = 10 * Time.MILLISECOND;

  private final PeerInbox inbox;

  /** The streams whose sender is to be told that it has no credit after all. */
  private final Set<ReceiveStream> toDefer = new LinkedHashSet<>(2);

  private final Set<PendingConfirms> unsent = new LinkedHashSet<>(2);
  private final Set<PendingConfirms> unacked = new LinkedHashSet<>(2);
  private long dueNs = Time.NEVER;
  private long confirmDelayNs;

  /** How many of the messages delivered the sender wants confirmed without delay. */
  private long awaitedConfirms;

  private boolean ackSentBeforeConfirm;
  private boolean needsOwnAck;
  private boolean draining;

  ConfirmScheduler(PeerInbox inbox) {
    this.inbox = inbox;
    ackSentBeforeConfirm = inbox.delivered() > inbox.finished();
  }

  public long dueNs() {
    return dueNs;
  }

  /** From here on, confirmations are sent at once and require acks. */
  public void drain() {
    draining = true;
    needsOwnAck = true;
    if (!isDrained()) {
      dueNs = Time.LONG_AGO;
    }
  }

  public boolean hasUnackedConfirms() {
    return !unacked.isEmpty();
  }

  public boolean isDrained() {
    return unacked.stream().noneMatch(PendingConfirms::hasUnackedOutcomes);
  }

  public void write(long nowNs, PacketBuilder packet) {
    boolean due = nowNs >= dueNs;
    writeDeferrals(packet);
    int start = packet.out().position();
    boolean allFit = writeConfirms(packet, due);
    if (packet.out().position() > start) {
      packet.markPurpose(due ? Purpose.ACK : Purpose.OTHER);
      if (draining) {
        packet.requireAck(AckDelay.IMMEDIATE);
      } else if (needsOwnAck || !allFit) {
        long rttNs = inbox.context.link().rtt().smoothedNs();
        packet.requireAck(AckDelay.within(Math.max(MIN_ACK_DELAY_NS, rttNs)));
      }
    }
    if (unsent.isEmpty()) {
      dueNs = Time.NEVER;
      needsOwnAck = false;
    } else {
      dueNs = Math.min(dueNs, nowNs);
      needsOwnAck = true;
    }
    ackSentBeforeConfirm = inbox.delivered() > inbox.finished();
  }

  /** A packet leaves without our confirmations, so they will follow their ack. */
  public void onConfirmsOmitted() {
    needsOwnAck = true;
    ackSentBeforeConfirm = true;
  }

  /** A packet has come with this {@link AckDelay} code. */
  void onPacket(int ackDelay) {
    if (ackDelay != AckDelay.NONE) {
      confirmDelayNs = AckDelay.delayNs(ackDelay);
    }
  }

  /** Returns how long the ack of a packet may wait, which may have left a gap in its stream. */
  long ackDelayNs(int ackDelay, boolean gap) {
    if (ackDelay > AckDelay.AFTER_HANDLER) {
      return AckDelay.delayNs(ackDelay) / (gap ? 4 : 1);
    }
    awaitedConfirms = inbox.delivered() - inbox.finished();
    return awaitedConfirms > 0 ? AckDelay.delayNs(ackDelay) : 0;
  }

  /** Tells a stream's sender at once that it has no credit after all. */
  void defer(ReceiveStream stream) {
    toDefer.add(stream);
    dueNs = Time.LONG_AGO;
  }

  void onClosed(ReceiveStream stream) {
    toDefer.remove(stream);
  }

  void onFinished(long nowNs, int messages) {
    needsOwnAck |= ackSentBeforeConfirm;
    dueNs = Math.min(dueNs, awaitedConfirms > 0 || draining ? nowNs : nowNs + confirmDelayNs);
    awaitedConfirms = Math.max(0, awaitedConfirms - messages);
    if (unsent.isEmpty() && toDefer.isEmpty()) {
      dueNs = Time.NEVER;
    }
  }

  void onDuplicates() {
    needsOwnAck = true;
    if (!unsent.isEmpty()) {
      dueNs = Time.LONG_AGO;
    }
  }

  /**
   * A stream has an outcome or credit to send. Unless urgent, it waits for the next confirmation.
   */
  void onUnsent(PendingConfirms confirms, boolean urgent) {
    unsent.add(confirms);
    unacked.add(confirms);
    if (urgent) {
      dueNs = Time.LONG_AGO;
      needsOwnAck = true;
      inbox.wake.run();
    }
  }

  void onAcked(PendingConfirms confirms) {
    if (confirms.isAllAcked() && !unsent.contains(confirms)) {
      unacked.remove(confirms);
    }
  }

  void forget(PendingConfirms confirms) {
    unsent.remove(confirms);
    unacked.remove(confirms);
  }

  /** Repeats everything unacked if that is little, and otherwise sends only what is new. */
  private boolean writeConfirms(PacketBuilder packet, boolean due) {
    int stop = packet.out().position() + PIGGYBACK_BYTES;
    boolean allFit = true;
    for (Iterator<PendingConfirms> each = unacked.iterator(); allFit && each.hasNext(); ) {
      PendingConfirms confirms = each.next();
      allFit = confirms.writeUnacked(packet, stop);
      if (allFit) {
        unsent.remove(confirms);
        if (confirms.isAllAcked()) {
          each.remove();
        }
      }
    }
    for (Iterator<PendingConfirms> each = unsent.iterator(); due && each.hasNext(); ) {
      if (!each.next().writeUnsent(packet, Integer.MAX_VALUE)) {
        break;
      }
      each.remove();
    }
    return allFit;
  }

  /** A deferral that is lost is sent again, since the sender then retransmits what was refused. */
  private void writeDeferrals(PacketBuilder packet) {
    if (toDefer.isEmpty()) {
      return;
    }
    for (ReceiveStream stream : toDefer) {
      if (packet.out().remaining() >= FrameType.SMALL_FRAME_BYTES) {
        packet.out().u8(FrameType.CREDIT).varint(stream.id).varint(0);
      }
    }
    toDefer.clear();
  }
}
