package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.BlockedTimer;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import org.jspecify.annotations.Nullable;

/** One of the peer's streams: its messages on their way in, and the credit that it is given. */
final class ReceiveStream {
  /** A sender that leaves so many outcomes unacked gets no more credit until it catches up. */
  private static final int MOST_UNACKED_OUTCOMES = 4096;

  /** Beyond a few, each unacked outcome takes so much of the room. */
  private static final int OUTCOME_BYTES = 256;

  private static final int FREE_OUTCOMES = 8;

  final long id;
  final InboundChannel channel;
  final PendingConfirms status;

  private final SessionReceiver receiver;
  private final PeerInbox inbox;
  private final Reassembler reassembly;
  private final long firstCredit;

  private final CreditWindow window;
  private final BlockedTimer wait = new BlockedTimer();

  /** The floor that this sender has stated in earlier sessions. */
  private final long leastFloor;

  /** The credit that has room behind it. */
  private long credit;

  /** The most credit that there ever was. The sender may not know that some was taken back. */
  private long promised;

  private boolean admitted;

  /** What is booked in the room: the credit that is not yet used, and the unacked outcomes. */
  private long booked;

  // The last message that the sender could not send for want of credit.
  private long neededStart;
  private long neededEnd;
  private long wantedInPacket = -1;

  /**
   * The sender has placed all sequences below this in the stream, so it can take their outcomes.
   */
  private long placedSequence;

  ReceiveStream(long nowNs, SessionReceiver receiver, long id, InboundChannel channel) {
    this.receiver = receiver;
    this.id = id;
    this.channel = channel;
    inbox = channel.inbox;
    firstCredit = inbox.limits.firstCredit();
    leastFloor = channel.floorOfPresentSender();
    window = new CreditWindow(nowNs, firstCredit);
    reassembly = new Reassembler(channel, this::onSeenBefore);
    inbox.room.add(this);
    status = new PendingConfirms(this, receiver, firstCredit, admit());
    book();
  }

  /** Whether there has been room for its first credit. Until then it takes no message. */
  boolean isAdmitted() {
    return admitted;
  }

  long credit() {
    return credit;
  }

  ReceiveBuffer.Share share() {
    return inbox.share;
  }

  /** What its credit, its outcomes and its channel's unfinished messages take of the room. */
  long taken() {
    return channel.held + booked;
  }

  /** Whether room is booked for messages that have not come in full. */
  boolean awaitsMessages() {
    return committedEnd() > reassembly.inOrder();
  }

  /** The credit that may be taken back. */
  long spareCredit() {
    return status.mayBeDeferred() ? 0 : credit - committedEnd();
  }

  /** The room that would let a starved sender go on, or 0 if room is not what it lacks. */
  long shortfall() {
    if (!admitted) {
      return firstCredit;
    }
    return neededEnd > credit && mayComeAlone(neededEnd) ? neededEnd - credit : 0;
  }

  /** Takes back the credit that the sender's recent use gives no reason for. */
  void shrinkToUse(long nowNs) {
    long periodNs = Math.max(Time.SECOND, 4 * inbox.context.link().roundTrip().smoothedNs());
    keepCredit(window.shrinkToUse(nowNs, reassembly.inOrder(), periodNs));
  }

  /** Takes back the spare credit beyond so many bytes. The sender is not told. */
  void keepCredit(long bytes) {
    if (spareCredit() > bytes) {
      credit = committedEnd() + bytes;
      book();
    }
  }

  /**
   * Returns whether a frame that needs credit up to this position may be read. If that credit was
   * taken back, it needs room again. A frame beyond all credit is read, and found malformed.
   */
  boolean makeRoom(long end) {
    if (end <= credit || end > promised || end <= reassembly.reach()) {
      return true;
    }
    window.onUsed(end - reassembly.inOrder());
    extendCredit(end);
    return end <= credit;
  }

  /** Whether the sender has forgotten outcomes that it had, and so is reusing their sequences. */
  boolean isBehindFloor(MessageHeader header) {
    return header.floor() < leastFloor;
  }

  @Nullable BlockedStream creditWait(long nowNs) {
    long sinceNs = wait.observe(nowNs, !admitted || neededEnd > credit, reassembly.inOrder());
    if (sinceNs == Time.NEVER) {
      return null;
    }
    BlockedStream.Reason reason =
        channel.held > 0 ? BlockedStream.Reason.HANDLER : BlockedStream.Reason.ROOM;
    return new BlockedStream(channel.channel(), reason, sinceNs);
  }

  boolean hasHole() {
    return reassembly.highest() > reassembly.inOrder();
  }

  void onMessages(long nowNs, MessageHeader header, PackedPayloads messages)
      throws MalformedException {
    channel.raiseFloor(header.floor());
    reassembly.onMessages(nowNs, header, messages, credit);
    onPlaced(header.sequence() + messages.count());
  }

  void onFragment(long nowNs, MessageHeader header, Reassembler.Fragment fragment)
      throws MalformedException {
    channel.raiseFloor(header.floor());
    reassembly.onFragment(nowNs, header, fragment, credit);
    onPlaced(header.sequence() + 1);
  }

  void onSkip(long from, long length) throws MalformedException {
    reassembly.onSkip(from, length, credit);
    grant();
  }

  void onWant(long packetNumber, long wanted, long blockedStart, long blockedLength) {
    if (packetNumber > wantedInPacket) {
      wantedInPacket = packetNumber;
      window.onWant(wanted);
      neededStart = blockedStart;
      neededEnd = blockedStart + blockedLength;
    }
    grant();
  }

  void onFinished(long from, long to) {
    status.tell(Math.max(from, channel.floor()), Math.min(to, placedSequence));
    grant();
  }

  /** Gives what credit the sender wants and its share allows. */
  void grant() {
    if (!admitted && !admit()) {
      return;
    }
    boolean blocked = neededEnd > credit;
    extendCredit(neededEnd);
    if (blocked && neededEnd <= credit) {
      receiver.onProgress();
    }
    inbox.room.setStarved(this, neededEnd > credit && channel.held == 0);
    if (credit > status.toldCredit()) {
      status.tellCredit(isCreditAwaited());
    }
  }

  void stop() {
    channel.stream = null;
    inbox.share.add(-booked);
    booked = 0;
    inbox.room.remove(this);
    status.stop();
  }

  /** Extends the credit by the window, and as far as the next message needs if there is room. */
  private void extendCredit(long nextEnd) {
    book();
    if (status.backlog() >= MOST_UNACKED_OUTCOMES) {
      return;
    }
    long inOrder = reassembly.inOrder();
    long wanted = window.bytes(inOrder);
    long fair = inbox.share.fairFor(taken()) - channel.held - outcomeBytes();
    if (fair < wanted) {
      inbox.room.onShortage();
    }
    credit = Math.max(credit, inOrder + Math.max(0, Math.min(wanted, fair)));
    book();
    if (nextEnd > credit && mayComeAlone(nextEnd) && inbox.share.hasFree(nextEnd - credit)) {
      credit = nextEnd;
      book();
    }
  }

  /** A message larger than the share may still come alone, if there is room for it at all. */
  private boolean mayComeAlone(long end) {
    return channel.held == 0 && end - reassembly.inOrder() <= largestWeight();
  }

  /** Where the messages end that have begun to come, or that the sender said it waits to send. */
  private long committedEnd() {
    return Math.min(credit, Math.max(reassembly.reach(), neededEnd));
  }

  private void onPlaced(long sequence) {
    placedSequence = Math.max(placedSequence, sequence);
    grant();
  }

  private void onSeenBefore(long from, long to) {
    channel.done.forEachPresent(from, to, status::tell);
    receiver.onSeenBefore();
  }

  /** Whether the sender is blocked, or soon will be, on credit that it has not been told of. */
  private boolean isCreditAwaited() {
    long told = status.toldCredit();
    long ahead = credit - reassembly.inOrder();
    boolean unblocks = neededEnd > told && neededEnd <= credit;
    return unblocks || (told - reassembly.highest() < ahead / 2 && credit - told >= ahead / 4);
  }

  private long largestWeight() {
    return (long) inbox.limits.messageBytes() + Limits.BOOKKEEPING_BYTES;
  }

  private long outcomeBytes() {
    return (long) OUTCOME_BYTES * Math.max(0, status.backlog() - FREE_OUTCOMES);
  }

  private boolean admit() {
    admitted = inbox.share.hasFree(firstCredit);
    inbox.room.setStarved(this, !admitted);
    if (admitted) {
      credit = firstCredit;
    }
    return admitted;
  }

  /**
   * Credit for part of a message cannot be used, so it is taken back. Otherwise streams with large
   * messages could each hold a part of the room, and wait for the rest for ever. Credit that holds
   * something stays booked, whatever the sender says.
   */
  private void book() {
    if (credit < neededEnd) {
      credit = Math.min(credit, Math.max(neededStart, reassembly.reach()));
    }
    credit = Math.max(credit, reassembly.inOrder());
    promised = Math.max(promised, credit);
    long needed = credit - reassembly.inOrder() + outcomeBytes();
    inbox.share.add(needed - booked);
    booked = needed;
  }
}
