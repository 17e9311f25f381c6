package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.path.FrameListener;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.LimitFrame;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.Rejection;
import dev.tactus.protocol.wire.WireWriter;
import java.util.Map;

/** The outcomes and the credit of one stream that its sender has not yet acked. */
final class PendingConfirms {
  private static final int REJECT_FRAME_BYTES =
      FrameType.SMALL_FRAME_BYTES + Rejection.MAX_REASON_BYTES;
  private static final long NOTHING = -1;

  private final ReceiveStream stream;
  private final SessionReceiver receiver;
  private final RangeSet unsent = new RangeSet();
  private final RangeSet unacked = new RangeSet();
  private long sentCredit;
  private long ackedCredit;
  private boolean stopped;

  /** How often the sender was told to lower its credit. */
  private long revision;

  /** The most credit that the sender may have heard of in this revision. */
  private long highestSent;

  /** From which of its packets on the sender has known of this revision. */
  private long knownFromPacket = Long.MAX_VALUE;

  PendingConfirms(
      ReceiveStream stream, SessionReceiver receiver, long initialCredit, boolean admitted) {
    sentCredit = admitted ? initialCredit : 0;
    ackedCredit = sentCredit;
    highestSent = initialCredit;
    this.stream = stream;
    this.receiver = receiver;
  }

  long sentCredit() {
    return sentCredit;
  }

  /** Whether the sender may still wait to hear of its initial credit, and so will ask for none. */
  boolean mayBeDeferred() {
    return revision == 0 && ackedCredit == 0;
  }

  /** Rejections from an earlier session cannot be acked until credit lets their messages return. */
  int backlog() {
    return unacked.isEmpty() ? 0 : unacked.rangeCount() + stream.channel.rejections.size();
  }

  boolean hasUnackedOutcomes() {
    return !unacked.isEmpty();
  }

  boolean isAllAcked() {
    return stopped || (unacked.isEmpty() && ackedCredit >= sentCredit);
  }

  void add(long from, long to) {
    if (from < to) {
      unsent.add(from, to);
      unacked.add(from, to);
      receiver.confirms.onUnsent(this, false);
    }
  }

  void onCreditRaised(boolean awaited) {
    receiver.confirms.onUnsent(this, awaited);
  }

  /**
   * The sender has used credit that was taken back, and there is no buffer space for it. Tells it
   * its lower limit, and returns false if it has shown that it takes no notice of one.
   */
  boolean lowerCredit(long packetNumber, long usedUpTo) {
    if (usedUpTo > highestSent && packetNumber >= knownFromPacket) {
      return false;
    }
    if (usedUpTo <= highestSent) {
      revision++;
      sentCredit = NOTHING;
      ackedCredit = NOTHING;
      highestSent = NOTHING;
      knownFromPacket = Long.MAX_VALUE;
      receiver.confirms.onUnsent(this, true);
    }
    return true;
  }

  void stop() {
    stopped = true;
    receiver.confirms.forget(this);
  }

  /**
   * Writes what is unsent while the packet is shorter than {@code stop}; returns whether it all
   * fit.
   */
  boolean writeUnsent(PacketBuilder packet, int stop) {
    while (!unsent.isEmpty()) {
      long reached = writeOutcome(packet, stop, unsent.start(0), unsent.end(0));
      if (reached == unsent.start(0)) {
        return false;
      }
      unsent.removeBelow(reached);
    }
    return stream.credit() <= sentCredit || writeCredit(packet, stop);
  }

  /** Writes all that is not acked, and returns whether it all fit. */
  boolean writeUnacked(PacketBuilder packet, int stop) {
    for (long from = unacked.nextPresent(0); from != Long.MAX_VALUE; ) {
      long reached = writeOutcome(packet, stop, from, unacked.nextAbsent(from));
      if (reached == from) {
        return false;
      }
      unsent.remove(from, reached);
      from = unacked.nextPresent(reached);
    }
    return stream.credit() <= ackedCredit || writeCredit(packet, stop);
  }

  private long writeOutcome(PacketBuilder packet, int stop, long from, long to) {
    WireWriter out = packet.out();
    Map.Entry<Long, Rejection> rejection = stream.channel.rejections.ceilingEntry(from);
    long confirmedEnd = rejection == null ? to : Math.min(to, rejection.getKey());
    boolean refuses = rejection != null && confirmedEnd == from;
    if (out.position() >= stop
        || out.remaining() < (refuses ? REJECT_FRAME_BYTES : FrameType.SMALL_FRAME_BYTES)) {
      return from;
    }
    if (rejection != null && refuses) {
      rejection.getValue().write(out.u8(FrameType.REJECT).varint(stream.id).varint(from));
    } else {
      out.u8(FrameType.CONFIRM).varint(stream.id).varint(from).varint(confirmedEnd - from);
    }
    long end = refuses ? from + 1 : confirmedEnd;
    packet.addListener(new SentOutcomes(from, end));
    return end;
  }

  private boolean writeCredit(PacketBuilder packet, int stop) {
    WireWriter out = packet.out();
    if (out.position() >= stop
        || out.remaining() < (revision > 0 ? 2 : 1) * FrameType.SMALL_FRAME_BYTES) {
      return false;
    }
    sentCredit = stream.credit();
    highestSent = Math.max(highestSent, sentCredit);
    // A sender that does not know limits still needs the credit, but would take 0 for a deferral.
    if (sentCredit > 0) {
      out.u8(FrameType.CREDIT).varint(stream.id).varint(sentCredit);
    }
    if (revision > 0) {
      new LimitFrame(stream.id, revision, sentCredit).write(out);
    }
    packet.addListener(new SentCredit(sentCredit));
    return true;
  }

  private final class SentOutcomes implements FrameListener {
    private final long from;
    private final long to;

    SentOutcomes(long from, long to) {
      this.from = from;
      this.to = to;
    }

    @Override
    public void onAcked(long arrivedNs) {
      if (stopped) {
        return;
      }
      int before = backlog();
      unacked.remove(from, to);
      unsent.remove(from, to);
      if (!stream.channel.rejections.isEmpty()) {
        stream.channel.rejections.remove(from);
      }
      if (backlog() < before) {
        stream.grantCredit();
      }
      receiver.confirms.onAcked(PendingConfirms.this);
    }

    @Override
    public void onLost() {
      if (!stopped && unacked.intersects(from, to)) {
        unacked.forEachPresent(from, to, unsent::add);
        receiver.confirms.onUnsent(PendingConfirms.this, true);
      }
    }
  }

  private final class SentCredit implements FrameListener {
    private final long limit;
    private final long ofRevision = revision;

    SentCredit(long limit) {
      this.limit = limit;
    }

    @Override
    public void onAcked(long arrivedNs) {
      if (ofRevision == revision) {
        ackedCredit = Math.max(ackedCredit, limit);
        knownFromPacket = Math.min(knownFromPacket, receiver.packetNumber());
        receiver.confirms.onAcked(PendingConfirms.this);
      }
    }

    @Override
    public void onLost() {
      if (!stopped && ofRevision == revision && ackedCredit < limit) {
        sentCredit = ackedCredit;
        receiver.confirms.onUnsent(PendingConfirms.this, true);
      }
    }
  }
}
