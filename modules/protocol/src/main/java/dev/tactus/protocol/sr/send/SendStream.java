package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.RetryPolicy;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.BlockedTimer;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.OpenFlags;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.protocol.wire.RetryFrame;
import dev.tactus.protocol.wire.WireWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A channel's messages of one epoch, within one session: which ranges are sent, acked and due for
 * retransmission, and how far flow control lets it send.
 */
final class SendStream {

  final long id;
  final OutboundChannel channel;
  final long epoch;
  final boolean ordered;
  private final RetryPolicy retryPolicy;

  // Its place in the StreamQueue. The ticket is 0 while it has none.
  long ticket;
  int priority;

  /** The number of its last grant from the {@link BudgetGate}, or 0. */
  long lastGrant;

  /** When the {@link BudgetGate} last let it repeat what is unacked. */
  long repeatedNs = Time.LONG_AGO;

  private final SessionSender sender;
  private final RangeSet acked = new RangeSet();
  private final RangeSet toRetransmit = new RangeSet();
  private final CreditRequest request;
  private final BlockedTimer blockedTimer = new BlockedTimer();
  private @Nullable PendingWithdrawals withdrawals;
  private long placedEnd;
  private long sentEnd;
  private long credit;
  private boolean granted;

  /** How often the receiver has lowered the credit. What was sent may then lie beyond it. */
  private long revision;

  /** Whether the receiver had no room for the initial credit, and has given none since. */
  private boolean deferred;

  private boolean openAcked;
  private boolean closed;
  private long openedInPacket = -1;

  SendStream(SessionSender sender, long id, OutboundChannel channel) {
    this.sender = sender;
    this.id = id;
    this.channel = channel;
    epoch = channel.waiting.get(0).epoch;
    retryPolicy = channel.waiting.get(0).retryPolicy;
    ordered = channel.group.policy.ordered();
    credit = sender.initialCredit;
    request = new CreditRequest(this, credit);
  }

  PolicyGroup group() {
    return channel.group;
  }

  void wake() {
    sender.queue.add(this);
  }

  void close() {
    closed = true;
    channel.detach();
  }

  /** Whether the channel's next messages need another stream, now that this one has drained. */
  boolean isOutdated() {
    return channel.placed.isEmpty()
        && !channel.waiting.isEmpty()
        && (channel.waiting.get(0).epoch != epoch || group().policy.ordered() != ordered);
  }

  boolean isAcked(long from, long to) {
    return closed || acked.covers(from, to);
  }

  /** Whether some of a batch's last message has left in this stream. */
  boolean hasSent(PendingBatch batch) {
    return batch.equals(channel.placed.unsettledAt(batch.start)) && batch.lastStart() < sentEnd;
  }

  /** Whether a placed batch's last message waits for retransmission, and none of it has arrived. */
  boolean isLost(PendingBatch batch) {
    return toRetransmit.intersects(batch.lastStart(), batch.end) && !hasAckedPart(batch);
  }

  /** Whether some of a placed batch's last message is acked. */
  boolean hasAckedPart(PendingBatch batch) {
    return acked.intersects(batch.lastStart(), batch.end);
  }

  PendingWithdrawals withdrawals() {
    if (withdrawals == null) {
      withdrawals = new PendingWithdrawals(this, sender.capabilities.has(Capability.WITHDRAW));
    }
    return withdrawals;
  }

  /** How much of the payload of the oldest unsettled message is acked. */
  long ackedBytesOfOldest() {
    if (channel.placed.isEmpty()) {
      return 0;
    }
    PendingBatch first = channel.placed.get(0);
    int index = first.nextUnsettled(0);
    long[] bytes = {0};
    acked.forEachPresent(
        first.position(index) + Limits.BOOKKEEPING_BYTES,
        first.position(index + 1),
        (from, to) -> bytes[0] += to - from);
    return bytes[0];
  }

  void retransmit(long from, long to) {
    if (!isAcked(from, to)) {
      channel.replacements.onLost(this, from, to);
      acked.forEachAbsent(from, to, toRetransmit::add);
      wake();
    }
  }

  void retransmitUnacked() {
    retransmit(0, sentEnd);
  }

  /** Follows a tick of one of the paper's strategies, and returns whether anything was unacked. */
  boolean repeatUnacked() {
    if (sender.budgetGate.mayRepeat(this)) {
      retransmitUnacked();
    }
    return !isAcked(0, sentEnd);
  }

  void onAcked(long from, long to, long arrivedNs) {
    openAcked = true;
    if (isAcked(from, to)) {
      return;
    }
    long inOrder = acked.nextAbsent(0);
    if (!ordered) {
      acked.forEachAbsent(from, to, (start, end) -> recordWaits(start, end, arrivedNs));
    }
    acked.add(from, to);
    toRetransmit.remove(from, to);
    if (ordered) {
      recordWaits(inOrder, acked.nextAbsent(0), arrivedNs);
    }
  }

  void onCredit(long limit) {
    openAcked = true;
    granted |= limit > 0;
    deferred = !granted;
    if (revision == 0) {
      credit = Math.max(credit, limit);
    }
    wake();
  }

  void onLimit(long itsRevision, long limit) {
    openAcked = true;
    granted = true;
    deferred = false;
    if (itsRevision >= revision) {
      credit = itsRevision > revision ? limit : Math.max(credit, limit);
      revision = itsRevision;
    }
    wake();
  }

  @Nullable BlockedStream blocked(long nowNs) {
    long next = toRetransmit.isEmpty() ? sentEnd : toRetransmit.start(0);
    boolean waiting = !channel.isDrained() && (deferred || nextEnd(next) > credit);
    long sinceNs = blockedTimer.observe(nowNs, waiting, credit);
    return sinceNs == Time.NEVER
        ? null
        : new BlockedStream(channel.name, BlockedStream.Reason.PEER, sinceNs);
  }

  /** Whether it has anything to put into a packet. */
  boolean isReady() {
    return !closed
        && !deferred
        && (hasRetransmission()
            || hasNew()
            || request.isDue()
            || (withdrawals != null && withdrawals.isDue()))
        && sender.budgetGate.mayFinish(this);
  }

  /** Writes retransmissions, and then new messages, as far as the packet has room. */
  void write(long nowNs, Path path, PacketBuilder packet, List<SentRange> ranges) {
    if (!writeOpen(packet)) {
      return;
    }
    request.write(packet);
    if (withdrawals != null) {
      withdrawals.write(packet);
    }
    while (hasRetransmission()) {
      long from = toRetransmit.start(0);
      long reached =
          writeRange(nowNs, packet, from, retransmittableEnd(from, toRetransmit.end(0)), ranges);
      if (reached == from) {
        return;
      }
      toRetransmit.remove(from, reached);
      packet.markPurpose(Purpose.REPEAT);
    }
    while (hasNew()) {
      placeFor(packet.out().remaining());
      long from = sentEnd;
      if (writeRange(nowNs, packet, from, creditedEnd(from), ranges) == from) {
        return;
      }
      packet.markPurpose(Purpose.FIRST_SEND);
      recordDepartures(nowNs, path, from, packet.out().position());
    }
  }

  /** Copies the unacked part of a range as far as the packet has room, and returns how far. */
  long writeCopy(long nowNs, PacketBuilder packet, SentRange range, List<SentRange> ranges) {
    long from = acked.nextAbsent(range.from());
    if (closed || deferred || from >= range.to() || !writeOpen(packet)) {
      return from;
    }
    while (from < range.to() && mayRetransmit(from)) {
      long reached = writeRange(nowNs, packet, from, retransmittableEnd(from, range.to()), ranges);
      if (reached == from) {
        break;
      }
      packet.markPurpose(Purpose.REPEAT);
      from = reached;
    }
    return from;
  }

  private long writeRange(
      long nowNs, PacketBuilder packet, long from, long to, List<SentRange> ranges) {
    SentRange range = new MessageWriter(this, packet, nowNs).write(from, to);
    if (range == null) {
      return from;
    }
    packet.addListener(range);
    ranges.add(range);
    sentEnd = Math.max(sentEnd, range.to());
    return range.to();
  }

  /** Roughly how much waits to leave. */
  long backlogBytes() {
    long sentBytes = channel.placed.isEmpty() ? 0 : sentEnd - channel.placed.get(0).start;
    long resent = toRetransmit.isEmpty() ? 0 : toRetransmit.end(0) - toRetransmit.start(0);
    return Math.max(placedEnd - sentEnd, channel.weight - sentBytes) + resent;
  }

  long placedEnd() {
    return placedEnd;
  }

  /** Until the peer has acked the stream, each packet that uses it starts with an OPEN frame. */
  private boolean writeOpen(PacketBuilder packet) {
    if (openAcked || openedInPacket == packet.order()) {
      return true;
    }
    WireWriter out = packet.out();
    int retryBytes = retryPolicy.retries() ? RetryFrame.MAX_BYTES : 0;
    if (out.remaining() < FrameType.SMALL_FRAME_BYTES + Names.MAX_BYTES + retryBytes) {
      return false;
    }
    out.u8(FrameType.OPEN)
        .varint(id)
        .u64(epoch ^ sender.epochMask)
        .u8(new OpenFlags(ordered, channel.kind).bits())
        .text(ChannelKind.userName(channel.name));
    if (retryPolicy.retries()) {
      new RetryFrame(id, retryPolicy).write(out);
    }
    openedInPacket = packet.order();
    return true;
  }

  private boolean hasRetransmission() {
    return !toRetransmit.isEmpty() && (revision == 0 || hasCreditAt(toRetransmit.start(0)));
  }

  private boolean mayRetransmit(long from) {
    return revision == 0 || nextEnd(from) <= credit;
  }

  private long retransmittableEnd(long from, long to) {
    return revision == 0 ? to : Math.min(to, creditedEnd(from));
  }

  private boolean hasNew() {
    return toRetransmit.isEmpty() && (sentEnd < placedEnd || placeNext()) && hasCreditAt(sentEnd);
  }

  /** Returns whether the frame at this position has credit, and asks for what the stream needs. */
  private boolean hasCreditAt(long from) {
    long neededEnd = nextEnd(from);
    request.update(channel.weight, from, neededEnd > credit ? neededEnd : 0);
    return neededEnd <= credit;
  }

  /** The credit that a frame needs: a message's whole size, or a skip's first step. */
  private long nextEnd(long from) {
    PendingBatch batch = channel.placed.unsettledAt(from);
    if (batch == null) {
      return from;
    }
    int index = batch.countBefore(from);
    return batch.nextUnsettled(index) == index ? batch.position(index + 1) : from;
  }

  /** The end of the last whole message within the credit, and at least that of the next frame. */
  private long creditedEnd(long from) {
    if (credit >= placedEnd) {
      return placedEnd;
    }
    PendingBatch batch = channel.placed.unsettledAt(credit);
    long end = batch == null ? credit : batch.position(batch.countBefore(credit));
    return Math.max(end, from + 1);
  }

  /** Places batches until what is unsent is likely to fill so many bytes with one frame. */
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
    if (next.epoch != epoch || !group().isReleased(next) || placedEnd > credit) {
      return false;
    }
    if (!sender.budgetGate.mayStart(this, next)) {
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
  private void recordDepartures(long nowNs, Path path, long from, int datagramBytes) {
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
    long submittedNs = first.messages().submittedNs() / 2 + last.messages().submittedNs() / 2;
    long linkNs = path.link().rate().delayNs(nowNs, datagramBytes + LinkEstimates.IP_HEADER_BYTES);
    group()
        .tuner
        .onDeparted(Math.max(0, messages), Time.toMs(Math.max(0, nowNs + linkNs - submittedNs)));
  }

  /**
   * Records in the ledger the waits of the messages that end in a newly acked range. Its packet
   * arrived one delay after it left, so no clock of the peer's is needed.
   */
  private void recordWaits(long from, long to, long arrivedNs) {
    PeerContext context = sender.context;
    BatchQueue placed = channel.placed;
    for (int i = placed.indexAtPosition(from); i < placed.size() && placed.get(i).start < to; i++) {
      PendingBatch batch = placed.get(i);
      if (!batch.isSettled()) {
        int messages = batch.countBefore(to) - batch.countBefore(from);
        double waitMs = Time.toMs(Math.max(0, arrivedNs - batch.messages().submittedNs()));
        context.ledger().onWaited(messages, waitMs, group().policy.prices());
      }
    }
  }
}
