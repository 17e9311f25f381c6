package dev.tactus.protocol.sr.receive;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PackedPayloads;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.sr.BlockedStream;
import dev.tactus.protocol.sr.BlockedTimer;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;
import org.jspecify.annotations.Nullable;

/**
 * One of the peer's streams, and its flow control: the credit that it is given, and the buffer
 * space reserved for that.
 */
final class ReceiveStream {
  /** A sender that leaves so many outcomes unacked gets no more credit until it catches up. */
  private static final int MAX_UNACKED_OUTCOMES = 4096;

  /** Beyond a few, each unacked outcome takes so much of the buffer. */
  private static final int OUTCOME_BYTES = 256;

  private static final int FREE_OUTCOMES = 8;

  final long id;
  final InboundChannel channel;
  final PendingConfirms confirms;

  private final SessionReceiver receiver;
  private final PeerInbox inbox;
  private final Reassembler reassembler;
  private final long initialCredit;

  private final CreditWindow window;
  private final BlockedTimer blockedTimer = new BlockedTimer();

  /** The floor that this sender has stated in earlier sessions. */
  private final long leastFloor;

  /** The flow-control limit, for which buffer space is reserved. */
  private long credit;

  /** The most credit that there ever was. The sender may not know that some was taken back. */
  private long maxGranted;

  private boolean admitted;

  /** The bytes reserved in the buffer: for unused credit, and for unacked outcomes. */
  private long reserved;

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
    initialCredit = inbox.limits.firstCredit();
    leastFloor = channel.floorOfPresentSender();
    window = new CreditWindow(nowNs, initialCredit);
    reassembler = new Reassembler(channel, this::onDuplicates);
    inbox.buffer.add(this);
    confirms = new PendingConfirms(this, receiver, initialCredit, admit());
    updateReservation();
  }

  /** Whether there has been buffer space for its initial credit. Until then it takes no message. */
  boolean isAdmitted() {
    return admitted;
  }

  long credit() {
    return credit;
  }

  ReceiveBuffer.Share share() {
    return inbox.share;
  }

  /** What its credit, its outcomes and its channel's unfinished messages take of the buffer. */
  long bufferBytes() {
    return channel.heldBytes + reserved;
  }

  /** Whether buffer space is reserved for messages that have not come in full. */
  boolean awaitsMessages() {
    return committedEnd() > reassembler.contiguousEnd();
  }

  /** The credit that may be taken back. */
  long spareCredit() {
    return confirms.mayBeDeferred() ? 0 : credit - committedEnd();
  }

  /**
   * The buffer that would let a starved sender go on, or 0 if buffer space is not what it lacks.
   */
  long shortfall() {
    if (!admitted) {
      return initialCredit;
    }
    return neededEnd > credit && mayExceedShare(neededEnd) ? neededEnd - credit : 0;
  }

  /** Takes back the credit that the sender's recent use gives no reason for. */
  void shrinkToUse(long nowNs) {
    long periodNs = Math.max(Time.SECOND, 4 * inbox.context.link().rtt().smoothedNs());
    keepCredit(window.shrinkToUse(nowNs, reassembler.contiguousEnd(), periodNs));
  }

  /** Takes back the spare credit beyond so many bytes. The sender is not told. */
  void keepCredit(long bytes) {
    if (spareCredit() > bytes) {
      credit = committedEnd() + bytes;
      updateReservation();
    }
  }

  /**
   * Returns whether a frame that needs credit up to this position may be read. If that credit was
   * taken back, it needs buffer space again. A frame beyond all credit is read, and found
   * malformed.
   */
  boolean reserveUpTo(long end) {
    if (end <= credit || end > maxGranted || end <= reassembler.startedEnd()) {
      return true;
    }
    window.onUsed(end - reassembler.contiguousEnd());
    extendCredit(end);
    return end <= credit;
  }

  /** Whether the sender has forgotten outcomes that it had, and so is reusing their sequences. */
  boolean isBehindFloor(MessageHeader header) {
    return header.floor() < leastFloor;
  }

  @Nullable BlockedStream blocked(long nowNs) {
    long sinceNs =
        blockedTimer.observe(nowNs, !admitted || neededEnd > credit, reassembler.contiguousEnd());
    if (sinceNs == Time.NEVER) {
      return null;
    }
    BlockedStream.Reason reason =
        channel.heldBytes > 0 ? BlockedStream.Reason.HANDLER : BlockedStream.Reason.BUFFER;
    return new BlockedStream(channel.channel(), reason, sinceNs);
  }

  boolean hasHole() {
    return reassembler.highestEnd() > reassembler.contiguousEnd();
  }

  void onMessages(long nowNs, MessageHeader header, PackedPayloads messages)
      throws MalformedException {
    channel.raiseFloor(header.floor());
    reassembler.onMessages(nowNs, header, messages, credit);
    onPlaced(header.sequence() + messages.count());
  }

  void onFragment(long nowNs, MessageHeader header, Reassembler.Fragment fragment)
      throws MalformedException {
    channel.raiseFloor(header.floor());
    reassembler.onFragment(nowNs, header, fragment, credit);
    onPlaced(header.sequence() + 1);
  }

  void onSkip(long from, long length) throws MalformedException {
    reassembler.onSkip(from, length, credit);
    grantCredit();
  }

  void onWant(long packetNumber, long wanted, long blockedStart, long blockedLength) {
    if (packetNumber > wantedInPacket) {
      wantedInPacket = packetNumber;
      window.onWant(wanted);
      neededStart = blockedStart;
      neededEnd = blockedStart + blockedLength;
    }
    grantCredit();
  }

  void onFinished(long from, long to) {
    confirms.add(Math.max(from, channel.floor()), Math.min(to, placedSequence));
    grantCredit();
  }

  /** Gives what credit the sender wants and its share allows. */
  void grantCredit() {
    if (!admitted && !admit()) {
      return;
    }
    boolean blocked = neededEnd > credit;
    extendCredit(neededEnd);
    if (blocked && neededEnd <= credit) {
      receiver.onProgress();
    }
    inbox.buffer.setStarved(this, neededEnd > credit && channel.heldBytes == 0);
    if (credit > confirms.sentCredit()) {
      confirms.onCreditRaised(isCreditAwaited());
    }
  }

  void stop() {
    channel.stream = null;
    inbox.share.add(-reserved);
    reserved = 0;
    inbox.buffer.remove(this);
    confirms.stop();
  }

  /**
   * Extends the credit by the window, and as far as the next message needs if there is buffer
   * space.
   */
  private void extendCredit(long nextEnd) {
    updateReservation();
    if (confirms.backlog() >= MAX_UNACKED_OUTCOMES) {
      return;
    }
    long inOrder = reassembler.contiguousEnd();
    long wanted = window.bytes(inOrder);
    long fair = inbox.share.fairFor(bufferBytes()) - channel.heldBytes - outcomeBytes();
    if (fair < wanted) {
      inbox.buffer.onShortage();
    }
    credit = Math.max(credit, inOrder + Math.max(0, Math.min(wanted, fair)));
    updateReservation();
    if (nextEnd > credit && mayExceedShare(nextEnd) && inbox.share.hasFree(nextEnd - credit)) {
      credit = nextEnd;
      updateReservation();
    }
  }

  /**
   * A message larger than the share may still come alone, if there is buffer space for it at all.
   */
  private boolean mayExceedShare(long end) {
    return channel.heldBytes == 0 && end - reassembler.contiguousEnd() <= largestWeight();
  }

  /** Where the messages end that have begun to come, or that the sender said it waits to send. */
  private long committedEnd() {
    return Math.min(credit, Math.max(reassembler.startedEnd(), neededEnd));
  }

  private void onPlaced(long sequence) {
    placedSequence = Math.max(placedSequence, sequence);
    grantCredit();
  }

  private void onDuplicates(long from, long to) {
    channel.done.forEachPresent(from, to, confirms::add);
    receiver.confirms.onDuplicates();
  }

  /** Whether the sender is blocked, or soon will be, on credit that it has not been told of. */
  private boolean isCreditAwaited() {
    long told = confirms.sentCredit();
    long ahead = credit - reassembler.contiguousEnd();
    boolean unblocks = neededEnd > told && neededEnd <= credit;
    return unblocks || (told - reassembler.highestEnd() < ahead / 2 && credit - told >= ahead / 4);
  }

  private long largestWeight() {
    return (long) inbox.limits.messageBytes() + Limits.BOOKKEEPING_BYTES;
  }

  private long outcomeBytes() {
    return (long) OUTCOME_BYTES * Math.max(0, confirms.backlog() - FREE_OUTCOMES);
  }

  private boolean admit() {
    admitted = inbox.share.hasFree(initialCredit);
    inbox.buffer.setStarved(this, !admitted);
    if (admitted) {
      credit = initialCredit;
    }
    return admitted;
  }

  /**
   * Credit for part of a message cannot be used, so it is taken back. Otherwise streams with large
   * messages could each hold a part of the buffer, and wait for the rest for ever. Credit that
   * holds something stays reserved, whatever the sender says.
   */
  private void updateReservation() {
    if (credit < neededEnd) {
      credit = Math.min(credit, Math.max(neededStart, reassembler.startedEnd()));
    }
    credit = Math.max(credit, reassembler.contiguousEnd());
    maxGranted = Math.max(maxGranted, credit);
    long needed = credit - reassembler.contiguousEnd() + outcomeBytes();
    inbox.share.add(needed - reserved);
    reserved = needed;
  }
}
