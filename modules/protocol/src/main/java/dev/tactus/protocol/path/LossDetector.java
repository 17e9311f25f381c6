package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.RangeSet;

/**
 * The packets that we sent and whose fate is open. A packet is lost once a later one is acked and
 * the link's reordering cannot explain it (RFC 8985).
 */
final class LossDetector {
  /** A peer that never acks cannot make us remember more than this. */
  private static final int MOST_PACKETS = 1 << 16;

  /** Nor for longer than so many timeouts, or than this time if that is more. */
  private static final int LONGEST_TIMEOUTS = 16;

  private static final long LONGEST_NS = 30 * Time.SECOND;

  /** The widest reordering that is waited for, beyond twice the round trip. */
  private static final long WIDEST_REORDERING_NS = 500 * Time.MILLISECOND;

  /** A link may take so many times longer for our packets than we expect. */
  private static final double TRANSMISSION_MARGIN = 1.25;

  /** Of those, so many may be packets without data, which no congestion window bounds. */
  private static final int MOST_CONTROL_PACKETS = 1 << 14;

  /**
   * Their cargo stops well before that. Otherwise each packet that made way for a new one would
   * have its cargo sent again, without end.
   */
  private static final int MOST_CONTROL_CARGO = MOST_CONTROL_PACKETS / 2;

  private final LinkEstimates link;
  private final Listener listener;
  private final OverflowDetector overflow = new OverflowDetector();

  /** Holds the packets from {@code oldest} up to {@code next}, each at its number's low bits. */
  private SentPacket[] ring = new SentPacket[4];

  private final SentPacket vacant = new SentPacket(-1, 0);
  private final RangeSet unacked = new RangeSet();
  private long oldest;
  private long next;
  private int controlPackets;
  private int controlCargo;

  /** Every packet below this has been acked, lost or abandoned. */
  private long judged;

  private long largestAcked = -1;
  private long largestAckedSentNs;
  private long largestAckedBytes;
  private long totalBytes;

  /** The largest packet that has arrived. */
  private int provenBytes = LinkEstimates.ACK_BYTES;

  private long latestRoundTripNs;
  private long reorderingNs;
  private long lossDueNs = Time.NEVER;
  private long answerDueNs = Time.NEVER;
  private long lastGuarded = -1;
  private long samplesFromNs;

  /** The longest that acks have lately waited for the peer's handler. */
  private long handlingNs = AckDelay.HANDLER_GRACE_NS;

  /** Is told each packet's fate. */
  interface Listener {
    void onRoundTrip(long nowNs, SentPacket packet, long roundTripNs);

    /** The packet still shows its former fate. */
    void onArrived(long nowNs, SentPacket packet);

    void onGone(long nowNs, SentPacket packet);

    /** A queue on the way has overflowed. */
    void onOverflow(long nowNs);
  }

  LossDetector(LinkEstimates link, Listener listener) {
    this.link = link;
    this.listener = listener;
  }

  long nextNumber() {
    return next;
  }

  long largestAcked() {
    return largestAcked;
  }

  /** When a packet that may only be late will count as lost. */
  long lossDueNs() {
    return lossDueNs;
  }

  /** When the peer should send the first answer that we insist on, had its packet no delay. */
  long answerDueNs() {
    return answerDueNs;
  }

  /** How much later than those around it a packet may arrive. */
  long reorderingNs() {
    return reorderingNs;
  }

  boolean hasRoomForControl() {
    return controlCargo < MOST_CONTROL_CARGO;
  }

  void add(SentPacket packet) {
    link.rate().onSent(packet, totalBytes - largestAckedBytes);
    totalBytes += packet.wireBytes();
    packet.totalBytes = totalBytes;
    long longestNs = Math.max(LONGEST_NS, LONGEST_TIMEOUTS * link.roundTrip().overdueNs());
    controlPackets += packet.inWindow ? 0 : 1;
    controlCargo += packet.controlCargo();
    while (oldest < next
        && (next - oldest >= MOST_PACKETS
            || controlPackets > MOST_CONTROL_PACKETS
            || packet.sentNs - at(oldest).sentNs > longestNs)) {
      giveUp(packet.sentNs, at(oldest), SentPacket.Fate.ABANDONED);
      dropOldest();
    }
    if (next - oldest == ring.length) {
      resize(2 * ring.length);
    }
    ring[(int) (next & (ring.length - 1))] = packet;
    unacked.add(next, next + 1);
    next++;
    if (packet.guarded) {
      lastGuarded = packet.number;
      answerDueNs = Math.min(answerDueNs, answerDueNs(packet));
    }
  }

  /** Whether a new ack says that its packet arrived well before we sent it. */
  boolean isAckedTooEarly(long nowNs, AckFrame ack) {
    long largest = ack.largest();
    if (largest <= largestAcked || largest < oldest) {
      return false;
    }
    long elapsedNs = nowNs - at(largest).sentNs;
    return ack.delayNs() > elapsedNs + elapsedNs / 64 + 250 * Time.MILLISECOND;
  }

  /** Returns whether the ack told anything new. */
  boolean onAck(long nowNs, AckFrame ack) throws MalformedException {
    long largest = ack.largest();
    if (largest >= next) {
      throw new MalformedException("an ack of a packet that was never sent");
    }
    long firstNew = Math.max(oldest, largestAcked + 1);
    if (largest >= firstNew) {
      largestAcked = largest;
      largestAckedBytes = at(largest).totalBytes;
      largestAckedSentNs = at(largest).sentNs;
      sampleRoundTrip(nowNs, ack.delayNs());
      if (at(largest).answer == AckDelay.HANDLED) {
        long seenNs = Math.min(ack.delayNs(), 2 * AckDelay.HANDLER_GRACE_NS);
        handlingNs = Math.max(seenNs, handlingNs - handlingNs / 32);
      }
    }
    boolean news = false;
    RangeSet acked = ack.packets();
    for (int range = 0; range < acked.rangeCount(); range++) {
      long end = acked.end(range);
      for (long n = unacked.nextPresent(acked.start(range));
          n < end;
          n = unacked.nextPresent(n + 1)) {
        arrive(nowNs, at(n));
        news = true;
      }
      unacked.remove(acked.start(range), end);
    }
    if (largest >= firstNew) {
      onAdvanced(nowNs, firstNew);
    }
    if (news) {
      detectLosses(nowNs);
    }
    return news;
  }

  void detectLosses(long nowNs) {
    lossDueNs = Time.NEVER;
    boolean queued = link.queueing().isQueued();
    for (; judged <= largestAcked; judged++) {
      SentPacket packet = at(judged);
      if (packet.fate == SentPacket.Fate.OPEN) {
        long dueNs = packet.sentNs + latestRoundTripNs + reorderingNs;
        if (nowNs < dueNs && largestAckedSentNs - packet.sentNs < reorderingNs) {
          lossDueNs = dueNs;
          break;
        }
        giveUp(nowNs, packet, SentPacket.Fate.LOST);
        reorderingNs -= reorderingNs / 256;
      }
      if (!packet.sizeProbe && !packet.inOutage && packet.fate != SentPacket.Fate.ABANDONED) {
        boolean lost = packet.fate == SentPacket.Fate.LOST;
        link.lossOut().observe(lost);
        if (!queued) {
          link.randomLossOut().observe(lost);
          link.burstsOut().observe(packet.sentNs, lost);
        } else if (overflow.observe(lost, link.randomLossOut().rateAfterLoss())) {
          listener.onOverflow(nowNs);
        }
      }
    }
    retire(nowNs);
    findAnswerDue();
  }

  /**
   * Tells the cargo of the oldest open packets, about so many bytes of them, that it is overdue. A
   * packet far larger than any that has arrived is given the time that a narrow link might need.
   */
  void reportOverdue(long nowNs, int bytes) {
    int left = bytes;
    long roundTripNs = link.roundTrip().smoothedNs();

    for (long n = Math.max(judged, largestAcked); n <= lastGuarded && left > 0; n++) {
      SentPacket packet = at(n);
      if (packet.fate == SentPacket.Fate.OPEN && packet.hasCargo() && packet.needsAnswer()) {
        if (nowNs - packet.sentNs >= roundTripNs * (packet.wireBytes() / (4 * provenBytes))) {
          packet.reportMissing();
        }
        left -= packet.bytes;
      }
    }
  }

  /** Gives up every open packet, after a silence that says nothing about the rate of loss. */
  void abandon(long nowNs) {
    for (; judged < next; judged++) {
      giveUp(nowNs, at(judged), SentPacket.Fate.ABANDONED);
    }
    lossDueNs = Time.NEVER;
    answerDueNs = Time.NEVER;
  }

  /** Takes no round trip from the packets sent so far: their acks sat out our own pause. */
  void distrustUntil(long nowNs) {
    samplesFromNs = nowNs;
  }

  private void sampleRoundTrip(long nowNs, long ackDelayNs) {
    if (largestAckedSentNs >= samplesFromNs) {
      latestRoundTripNs = Math.max(Time.MICROSECOND, nowNs - largestAckedSentNs - ackDelayNs);
      link.roundTrip().sample(latestRoundTripNs);
      listener.onRoundTrip(nowNs, at(largestAcked), latestRoundTripNs);
    }
  }

  /** Goes through the packets that an ack covers for the first time, and finds outages in them. */
  private void onAdvanced(long nowNs, long first) {
    long runStart = first;
    for (long n = first; n <= largestAcked; n++) {
      SentPacket packet = at(n);
      link.rate().onCovered(packet, largestAcked - n);
      if (packet.fate == SentPacket.Fate.ARRIVED) {
        long spanNs = packet.sentNs - at(runStart).sentNs;
        if (n > runStart && link.isOutage(link.randomLossOut(), n - runStart, spanNs)) {
          for (long lost = runStart; lost < n; lost++) {
            at(lost).inOutage = true;
          }
        }
        runStart = n + 1;
      }
    }
    if (largestAckedSentNs >= samplesFromNs) {
      link.rate()
          .onRoundTrip(nowNs, at(largestAcked), latestRoundTripNs, totalBytes - largestAckedBytes);
    }
  }

  private void arrive(long nowNs, SentPacket packet) {
    if (packet.fate == SentPacket.Fate.LOST) {
      long lateNs = nowNs - packet.sentNs - latestRoundTripNs;
      // One straggler widens the window only so far; each further one may double it.
      long usualNs = 2 * link.roundTrip().smoothedNs() + 10 * Time.MILLISECOND;
      long mostNs = Math.min(usualNs + WIDEST_REORDERING_NS, Math.max(usualNs, 2 * reorderingNs));
      reorderingNs = Math.min(mostNs, Math.max(reorderingNs, lateNs + lateNs / 4));
      link.lossOut().pardon();
      link.randomLossOut().pardon();
    }
    provenBytes = Math.max(provenBytes, packet.wireBytes());
    listener.onArrived(nowNs, packet);
    packet.fate = SentPacket.Fate.ARRIVED;
    controlCargo -= packet.controlCargo();
    packet.reportArrived();
  }

  private void giveUp(long nowNs, SentPacket packet, SentPacket.Fate fate) {
    if (packet.fate == SentPacket.Fate.OPEN) {
      packet.fate = fate;
      listener.onGone(nowNs, packet);
      packet.reportMissing();
    }
  }

  /** Keeps a lost packet for a while, in case that it was only late. */
  private void retire(long nowNs) {
    long keptSinceNs =
        nowNs - 3 * link.roundTrip().overdueNs() - 2 * reorderingNs - 100 * Time.MILLISECOND;
    while (oldest < judged
        && (at(oldest).fate == SentPacket.Fate.ARRIVED || at(oldest).sentNs < keptSinceNs)) {
      dropOldest();
    }
    if (ring.length > 64 && next - oldest < ring.length / 16) {
      resize(ring.length / 2);
    }
  }

  private void dropOldest() {
    controlPackets -= at(oldest).inWindow ? 0 : 1;
    controlCargo -= at(oldest).controlCargo();
    if (at(oldest).fate != SentPacket.Fate.ARRIVED) {
      unacked.removeBelow(oldest + 1);
    }
    ring[(int) (oldest & (ring.length - 1))] = vacant;
    oldest++;
    judged = Math.max(judged, oldest);
  }

  private void findAnswerDue() {
    answerDueNs = Time.NEVER;
    long from = Math.max(judged, largestAcked + 1);
    for (long n = from; n <= lastGuarded && at(n).sentNs < answerDueNs; n++) {
      if (answerDueNs(at(n)) < answerDueNs && at(n).needsAnswer()) {
        answerDueNs = answerDueNs(at(n));
      }
    }
  }

  /** A packet cannot be answered before the link has had time for it and for those ahead of it. */
  private long answerDueNs(SentPacket packet) {
    double nsPerByte = TRANSMISSION_MARGIN * link.rate().nsPerByte();
    long aloneNs =
        packet.sentNs + link.queueing().baseNs() + (long) (nsPerByte * packet.wireBytes());
    long queuedNs =
        largestAckedSentNs
            + latestRoundTripNs
            + (long) (nsPerByte * (packet.totalBytes - largestAckedBytes));
    long expectedNs = Math.max(aloneNs, queuedNs) - link.roundTrip().smoothedNs();
    return Math.max(packet.sentNs, expectedNs)
        + (packet.answer == AckDelay.HANDLED ? handlingNs : AckDelay.delayNs(packet.answer));
  }

  private SentPacket at(long number) {
    return ring[(int) (number & (ring.length - 1))];
  }

  private void resize(int capacity) {
    SentPacket[] resized = new SentPacket[capacity];
    for (long n = oldest; n < next; n++) {
      resized[(int) (n & (capacity - 1))] = at(n);
    }
    ring = resized;
  }
}
