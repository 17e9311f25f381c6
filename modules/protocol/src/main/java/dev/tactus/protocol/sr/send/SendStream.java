package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.BlockedTimer;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.RetryFrame;
import dev.tactus.protocol.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A channel's messages of one epoch, within one session: what is sent, acked and due again. */
final class SendStream {

  final long id;
  final OutboundChannel channel;
  final long epoch;
  final boolean ordered;
  private final RetryPolicy retryPolicy;

  /** Whether it waits for its turn at the sender. */
  boolean queued;

  private final SessionSender sender;
  private final RangeSet acked = new RangeSet();
  private final RangeSet due = new RangeSet();
  private final CreditRequest request;
  private final BlockedTimer wait = new BlockedTimer();
  private long placedEnd;
  private long sentEnd;
  private long credit;
  private boolean granted;

  /** How often the receiver has lowered the credit. What was sent may then lie beyond it. */
  private long revision;

  /** Whether the receiver had no room for the first credit, and has given none since. */
  private boolean deferred;

  private boolean known;
  private boolean closed;
  private long openedInPacket = -1;

  SendStream(SessionSender sender, long id, OutboundChannel channel) {
    this.sender = sender;
    this.id = id;
    this.channel = channel;
    epoch = channel.waiting.get(0).epoch;
    retryPolicy = channel.waiting.get(0).retryPolicy;
    ordered = channel.lane.policy.ordered();
    credit = sender.firstCredit;
    request = new CreditRequest(this, credit);
  }

  PolicyGroup lane() {
    return channel.lane;
  }

  void wake() {
    sender.enqueue(this);
  }

  void close() {
    closed = true;
    channel.detach();
  }

  /** Whether the channel's next messages need another stream, now that this one has drained. */
  boolean isOutdated() {
    return channel.placed.isEmpty()
        && !channel.waiting.isEmpty()
        && (channel.waiting.get(0).epoch != epoch || lane().policy.ordered() != ordered);
  }

  boolean isAcked(long from, long to) {
    return closed || acked.covers(from, to);
  }

  /** How much of the payload of the oldest open message is acked. */
  long ackedOfOldest() {
    if (channel.placed.isEmpty()) {
      return 0;
    }
    PendingBatch first = channel.placed.get(0);
    int index = first.nextOpen(0);
    long[] bytes = {0};
    acked.forEachPresent(
        first.position(index) + Limits.BOOKKEEPING_BYTES,
        first.position(index + 1),
        (from, to) -> bytes[0] += to - from);
    return bytes[0];
  }

  void repeat(long from, long to) {
    if (!isAcked(from, to)) {
      acked.forEachAbsent(from, to, due::add);
      wake();
    }
  }

  /** Returns whether anything was unacked. */
  boolean repeatUnacked() {
    repeat(0, sentEnd);
    return !isAcked(0, sentEnd);
  }

  void onAcked(long from, long to, long sentNs) {
    known = true;
    if (isAcked(from, to)) {
      return;
    }
    long inOrder = acked.nextAbsent(0);
    if (!ordered) {
      acked.forEachAbsent(from, to, (start, end) -> countWaits(start, end, sentNs));
    }
    acked.add(from, to);
    due.remove(from, to);
    if (ordered) {
      countWaits(inOrder, acked.nextAbsent(0), sentNs);
    }
  }

  void onCredit(long limit) {
    known = true;
    granted |= limit > 0;
    deferred = !granted;
    if (revision == 0) {
      credit = Math.max(credit, limit);
    }
    wake();
  }

  void onLimit(long itsRevision, long limit) {
    known = true;
    granted = true;
    deferred = false;
    if (itsRevision >= revision) {
      credit = itsRevision > revision ? limit : Math.max(credit, limit);
      revision = itsRevision;
    }
    wake();
  }

  @Nullable BlockedStream creditWait(long nowNs) {
    long next = due.isEmpty() ? sentEnd : due.start(0);
    boolean waiting = !channel.isDrained() && (deferred || nextEnd(next) > credit);
    long sinceNs = wait.observe(nowNs, waiting, credit);
    return sinceNs == Time.NEVER
        ? null
        : new BlockedStream(channel.name, BlockedStream.Reason.PEER, sinceNs);
  }

  /** Whether it has anything to put into a packet. */
  boolean isReady() {
    return !closed && !deferred && (hasDue() || hasNew() || request.isDue());
  }

  /** Writes what is due again, and then what is new, as far as the packet has room. */
  void write(long nowNs, PacketBuilder draft, List<SentRange> pieces) {
    if (!writeOpen(draft)) {
      return;
    }
    request.write(draft);
    while (hasDue()) {
      long from = due.start(0);
      long reached = writePiece(nowNs, draft, from, repeatableEnd(from, due.end(0)), pieces);
      if (reached == from) {
        return;
      }
      due.remove(from, reached);
      draft.serve(Purpose.REPEAT);
    }
    while (hasNew()) {
      placeFor(draft.out().room());
      long from = sentEnd;
      if (writePiece(nowNs, draft, from, creditedEnd(from), pieces) == from) {
        return;
      }
      draft.serve(Purpose.FIRST_SEND);
      countDepartures(nowNs, from, draft.out().position());
    }
  }

  /** Writes the unacked part of a piece once more, as far as the packet has room. */
  void rewrite(long nowNs, PacketBuilder draft, SentRange piece, List<SentRange> pieces) {
    long from = acked.nextAbsent(piece.from());
    if (closed || deferred || from >= piece.to() || !writeOpen(draft)) {
      return;
    }
    while (from < piece.to() && mayRepeat(from)) {
      long reached = writePiece(nowNs, draft, from, repeatableEnd(from, piece.to()), pieces);
      if (reached == from) {
        return;
      }
      draft.serve(Purpose.REPEAT);
      from = reached;
    }
  }

  private long writePiece(
      long nowNs, PacketBuilder draft, long from, long to, List<SentRange> pieces) {
    SentRange piece = new MessageWriter(this, draft.out(), nowNs).write(from, to);
    if (piece == null) {
      return from;
    }
    draft.load(piece);
    pieces.add(piece);
    sentEnd = Math.max(sentEnd, piece.to());
    return piece.to();
  }

  long placedEnd() {
    return placedEnd;
  }

  /** Until the peer knows the stream, each packet that uses it says what it is. */
  private boolean writeOpen(PacketBuilder draft) {
    if (known || openedInPacket == draft.number()) {
      return true;
    }
    WireWriter out = draft.out();
    int retryBytes = retryPolicy.retries() ? RetryFrame.MOST_BYTES : 0;
    if (out.room() < FrameType.SMALL_FRAME_BYTES + Names.MAX_BYTES + retryBytes) {
      return false;
    }
    out.u8(FrameType.OPEN)
        .number(id)
        .u64(epoch ^ sender.epochMask)
        .u8(ordered ? 0 : 1)
        .text(channel.name);
    if (retryPolicy.retries()) {
      new RetryFrame(id, retryPolicy).write(out);
    }
    openedInPacket = draft.number();
    return true;
  }

  private boolean hasDue() {
    return !due.isEmpty() && (revision == 0 || hasCreditAt(due.start(0)));
  }

  private boolean mayRepeat(long from) {
    return revision == 0 || nextEnd(from) <= credit;
  }

  private long repeatableEnd(long from, long to) {
    return revision == 0 ? to : Math.min(to, creditedEnd(from));
  }

  private boolean hasNew() {
    return due.isEmpty() && (sentEnd < placedEnd || placeNext()) && hasCreditAt(sentEnd);
  }

  /** Returns whether the frame at this position has credit, and asks for what the stream needs. */
  private boolean hasCreditAt(long from) {
    long neededEnd = nextEnd(from);
    request.update(channel.weight, from, neededEnd > credit ? neededEnd : 0);
    return neededEnd <= credit;
  }

  /** The credit that a frame needs: a message's whole size, or a skip's first step. */
  private long nextEnd(long from) {
    PendingBatch posting = channel.placed.openAt(from);
    if (posting == null) {
      return from;
    }
    int index = posting.countBefore(from);
    return posting.nextOpen(index) == index ? posting.position(index + 1) : from;
  }

  /** The end of the last whole message within the credit, and at least that of the next frame. */
  private long creditedEnd(long from) {
    if (credit >= placedEnd) {
      return placedEnd;
    }
    PendingBatch posting = channel.placed.openAt(credit);
    long end = posting == null ? credit : posting.position(posting.countBefore(credit));
    return Math.max(end, from + 1);
  }

  /** Places postings until what is unsent is likely to fill so many bytes with one frame. */
  private void placeFor(int room) {
    boolean more = true;
    while (more) {
      more = placedEnd - sentEnd < 4L * room && placeNext();
    }
  }

  private boolean placeNext() {
    if (channel.waiting.isEmpty()) {
      return false;
    }
    PendingBatch next = channel.waiting.get(0);
    if (next.epoch != epoch || !lane().mayLeave(next) || placedEnd > credit) {
      return false;
    }
    channel.waiting.removeFirst();
    channel.placed.add(next);
    next.start = placedEnd;
    placedEnd += next.weight(0, next.count);
    next.end = placedEnd;
    return true;
  }

  /**
   * Tells the tuner how long the messages that were just written will have taken to pass the link.
   */
  private void countDepartures(long nowNs, long from, int datagramBytes) {
    BatchQueue placed = channel.placed;
    int firstAt = placed.indexAtPosition(from);
    int lastAt = Math.min(placed.size() - 1, placed.indexAtPosition(sentEnd - 1));
    if (firstAt > lastAt || placed.get(firstAt).isSettled() || placed.get(lastAt).isSettled()) {
      return;
    }
    PendingBatch first = placed.get(firstAt);
    PendingBatch last = placed.get(lastAt);
    long messages =
        last.firstSequence
            + last.countBefore(sentEnd)
            - first.firstSequence
            - first.countBefore(from);
    long submittedNs = first.parcel().submittedNs() / 2 + last.parcel().submittedNs() / 2;
    long linkNs =
        sender.context.link().rate().delayNs(nowNs, datagramBytes + LinkEstimates.IP_HEADER_BYTES);
    lane()
        .tuner
        .onDeparted(Math.max(0, messages), Time.toMs(Math.max(0, nowNs + linkNs - submittedNs)));
  }

  /**
   * Books the waits of the messages that end in a stretch, which a packet has just completed. It
   * arrived one delay after it left, so no clock of the peer's is needed.
   */
  private void countWaits(long from, long to, long sentNs) {
    PeerContext context = sender.context;
    long arrivedNs = sentNs + context.link().transitNs();
    BatchQueue placed = channel.placed;
    for (int i = placed.indexAtPosition(from); i < placed.size() && placed.get(i).start < to; i++) {
      PendingBatch posting = placed.get(i);
      if (!posting.isSettled()) {
        int messages = posting.countBefore(to) - posting.countBefore(from);
        double waitMs = Time.toMs(Math.max(0, arrivedNs - posting.parcel().submittedNs()));
        context.ledger().onWaited(messages, waitMs, lane().policy.prices());
      }
    }
  }
}
