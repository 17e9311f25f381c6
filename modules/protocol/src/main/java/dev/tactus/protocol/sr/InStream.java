package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.Payloads;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.MessageHeader;

/** One of the peer's streams: its messages on their way in, and the credit that it is given. */
final class InStream {
  /** A sender that leaves so many outcomes unacked gets no more credit until it catches up. */
  private static final int MOST_UNACKED_OUTCOMES = 4096;

  /** Beyond a few, each unacked outcome takes so much of the room. */
  private static final int OUTCOME_BYTES = 256;

  private static final int FREE_OUTCOMES = 8;

  final long id;
  final InChannel channel;
  final Status status;

  private final Receiver receiver;
  private final Inbox inbox;
  private final Reassembly reassembly;
  private final long firstCredit;

  private long credit;

  private boolean admitted;

  /** What is booked in the room: the credit that is not yet used, and the unacked outcomes. */
  private long booked;

  private long wantedWindow;

  // The last message that the sender could not send for want of credit.
  private long neededStart;
  private long neededEnd;
  private long wantedInPacket = -1;

  /**
   * The sender has placed all sequences below this in the stream, so it can take their outcomes.
   */
  private long placedSequence;

  InStream(Receiver receiver, long id, InChannel channel) {
    this.receiver = receiver;
    this.id = id;
    this.channel = channel;
    inbox = channel.inbox;
    firstCredit = inbox.limits.firstCredit();
    wantedWindow = firstCredit;
    reassembly = new Reassembly(channel, this::onSeenBefore);
    inbox.room.addStreams(1);
    status = new Status(this, receiver, admit() ? firstCredit : 0);
    book();
  }

  /** Whether there has been room for its first credit. Until then it takes no message. */
  boolean isAdmitted() {
    return admitted;
  }

  long credit() {
    return credit;
  }

  boolean hasHole() {
    return reassembly.highest() > reassembly.inOrder();
  }

  void onMessages(long nowNs, MessageHeader header, Payloads messages) throws MalformedException {
    channel.raiseFloor(header.floor());
    reassembly.onMessages(nowNs, header, messages, credit);
    onPlaced(header.sequence() + messages.count());
  }

  void onFragment(long nowNs, MessageHeader header, Reassembly.Fragment fragment)
      throws MalformedException {
    channel.raiseFloor(header.floor());
    reassembly.onFragment(nowNs, header, fragment, credit);
    onPlaced(header.sequence() + 1);
  }

  void onSkip(long from, long length) throws MalformedException {
    reassembly.onSkip(from, length, credit);
    grant();
  }

  void onWant(long packetNumber, long window, long blockedStart, long blockedLength) {
    if (packetNumber > wantedInPacket) {
      wantedInPacket = packetNumber;
      wantedWindow = Math.max(firstCredit, window);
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
    book();
    long inOrder = reassembly.inOrder();
    if (status.backlog() < MOST_UNACKED_OUTCOMES) {
      long fair = inbox.share.fairFor(channel.held + booked) - channel.held - outcomeBytes();
      credit = Math.max(credit, inOrder + Math.max(0, Math.min(wantedWindow, fair)));
      book();
      // A message larger than the share may still come alone, if there is room for it at all.
      boolean alone = channel.held == 0 && neededEnd - inOrder <= largestWeight();
      if (neededEnd > credit && alone && inbox.share.hasFree(neededEnd - credit)) {
        credit = neededEnd;
        book();
      }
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
    inbox.room.addStreams(-1);
    inbox.room.setStarved(this, false);
    status.stop();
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
    long window = credit - reassembly.inOrder();
    boolean unblocks = neededEnd > told && neededEnd <= credit;
    return unblocks || (told - reassembly.highest() < window / 2 && credit - told >= window / 4);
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
    long needed = credit - reassembly.inOrder() + outcomeBytes();
    inbox.share.add(needed - booked);
    booked = needed;
  }
}
