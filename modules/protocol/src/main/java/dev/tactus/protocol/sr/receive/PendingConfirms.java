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
  private static final int REFUSAL_FRAME_BYTES =
      FrameType.SMALL_FRAME_BYTES + Rejection.MAX_REASON_BYTES;
  private static final long NOTHING = -1;

  private final ReceiveStream stream;
  private final SessionReceiver receiver;
  private final RangeSet untold = new RangeSet();
  private final RangeSet unacked = new RangeSet();
  private long toldCredit;
  private long ackedCredit;
  private boolean stopped;

  /** How often the sender was told to lower its credit. */
  private long revision;

  /** The most credit that the sender may have heard of in this revision. */
  private long highestTold;

  /** From which of its packets on the sender has known of this revision. */
  private long knownFromPacket = Long.MAX_VALUE;

  PendingConfirms(
      ReceiveStream stream, SessionReceiver receiver, long firstCredit, boolean admitted) {
    toldCredit = admitted ? firstCredit : 0;
    ackedCredit = toldCredit;
    highestTold = firstCredit;
    this.stream = stream;
    this.receiver = receiver;
  }

  long toldCredit() {
    return toldCredit;
  }

  /** Whether the sender may still wait to hear of its first credit, and so will ask for none. */
  boolean mayBeDeferred() {
    return revision == 0 && ackedCredit == 0;
  }

  /** Refusals from an earlier session cannot be acked until credit lets their messages return. */
  int backlog() {
    return unacked.isEmpty() ? 0 : unacked.rangeCount() + stream.channel.refusals.size();
  }

  boolean hasUnackedOutcomes() {
    return !unacked.isEmpty();
  }

  boolean isAllAcked() {
    return stopped || (unacked.isEmpty() && ackedCredit >= toldCredit);
  }

  void tell(long from, long to) {
    if (from < to) {
      untold.add(from, to);
      unacked.add(from, to);
      receiver.onNews(this, false);
    }
  }

  void tellCredit(boolean awaited) {
    receiver.onNews(this, awaited);
  }

  /**
   * The sender has used credit that was taken back, and there is no room for it. Tells it its lower
   * limit, and returns false if it has shown that it takes no notice of one.
   */
  boolean lowerCredit(long packetNumber, long usedUpTo) {
    if (usedUpTo > highestTold && packetNumber >= knownFromPacket) {
      return false;
    }
    if (usedUpTo <= highestTold) {
      revision++;
      toldCredit = NOTHING;
      ackedCredit = NOTHING;
      highestTold = NOTHING;
      knownFromPacket = Long.MAX_VALUE;
      receiver.onNews(this, true);
    }
    return true;
  }

  void stop() {
    stopped = true;
    receiver.forget(this);
  }

  /** Writes the news while the packet is shorter than {@code stop}; returns whether it all fit. */
  boolean writeNews(PacketBuilder draft, int stop) {
    while (!untold.isEmpty()) {
      long reached = writeOutcome(draft, stop, untold.start(0), untold.end(0));
      if (reached == untold.start(0)) {
        return false;
      }
      untold.removeBelow(reached);
    }
    return stream.credit() <= toldCredit || writeCredit(draft, stop);
  }

  /** Writes again what was told and is not acked, and returns whether it all fit. */
  boolean writeReminders(PacketBuilder draft, int stop) {
    for (long from = unacked.nextPresent(0); from != Long.MAX_VALUE; ) {
      long reached = writeOutcome(draft, stop, from, unacked.nextAbsent(from));
      if (reached == from) {
        return false;
      }
      untold.remove(from, reached);
      from = unacked.nextPresent(reached);
    }
    return stream.credit() <= ackedCredit || writeCredit(draft, stop);
  }

  private long writeOutcome(PacketBuilder draft, int stop, long from, long to) {
    WireWriter out = draft.out();
    Map.Entry<Long, Rejection> refusal = stream.channel.refusals.ceilingEntry(from);
    long confirmedEnd = refusal == null ? to : Math.min(to, refusal.getKey());
    boolean refuses = refusal != null && confirmedEnd == from;
    if (out.position() >= stop
        || out.room() < (refuses ? REFUSAL_FRAME_BYTES : FrameType.SMALL_FRAME_BYTES)) {
      return from;
    }
    if (refusal != null && refuses) {
      refusal.getValue().write(out.u8(FrameType.REJECT).number(stream.id).number(from));
    } else {
      out.u8(FrameType.CONFIRM).number(stream.id).number(from).number(confirmedEnd - from);
    }
    long end = refuses ? from + 1 : confirmedEnd;
    draft.load(new Told(from, end));
    return end;
  }

  private boolean writeCredit(PacketBuilder draft, int stop) {
    WireWriter out = draft.out();
    if (out.position() >= stop
        || out.room() < (revision > 0 ? 2 : 1) * FrameType.SMALL_FRAME_BYTES) {
      return false;
    }
    toldCredit = stream.credit();
    highestTold = Math.max(highestTold, toldCredit);
    // A sender that does not know limits still needs the credit, but would take 0 for a deferral.
    if (toldCredit > 0) {
      out.u8(FrameType.CREDIT).number(stream.id).number(toldCredit);
    }
    if (revision > 0) {
      new LimitFrame(stream.id, revision, toldCredit).write(out);
    }
    draft.load(new Credit(toldCredit));
    return true;
  }

  private final class Told implements FrameListener {
    private final long from;
    private final long to;

    Told(long from, long to) {
      this.from = from;
      this.to = to;
    }

    @Override
    public void arrived(long sentNs) {
      if (stopped) {
        return;
      }
      int before = backlog();
      unacked.remove(from, to);
      untold.remove(from, to);
      if (!stream.channel.refusals.isEmpty()) {
        stream.channel.refusals.remove(from);
      }
      if (backlog() < before) {
        stream.grant();
      }
      receiver.onAcked(PendingConfirms.this);
    }

    @Override
    public void missing() {
      if (!stopped && unacked.intersects(from, to)) {
        unacked.forEachPresent(from, to, untold::add);
        receiver.onNews(PendingConfirms.this, true);
      }
    }
  }

  private final class Credit implements FrameListener {
    private final long limit;
    private final long ofRevision = revision;

    Credit(long limit) {
      this.limit = limit;
    }

    @Override
    public void arrived(long sentNs) {
      if (ofRevision == revision) {
        ackedCredit = Math.max(ackedCredit, limit);
        knownFromPacket = Math.min(knownFromPacket, receiver.packetNumber());
        receiver.onAcked(PendingConfirms.this);
      }
    }

    @Override
    public void missing() {
      if (!stopped && ofRevision == revision && ackedCredit < limit) {
        toldCredit = ackedCredit;
        receiver.onNews(PendingConfirms.this, true);
      }
    }
  }
}
