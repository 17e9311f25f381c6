package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.RangeSet;

/**
 * Loss detection (RFC 9002, section 6.1, and RFC 8985). It tracks the packets in flight, and
 * declares one lost once a later one is acked and the link's reordering cannot explain the gap.
 */
final class LossDetector {
  /** A peer that never acks cannot make us remember more than this. */
  private static final int MAX_PACKETS = 1 << 16;

  /** Nor for longer than so many timeouts, or than this time if that is more. */
  private static final int MAX_TIMEOUTS = 16;

  private static final long MAX_AGE_NS = 30 * Time.SECOND;

  /** The widest reordering that is waited for, beyond twice the round trip. */
  private static final long MAX_REORDER_WINDOW_NS = 500 * Time.MILLISECOND;

  /** A link may take so many times longer for our packets than we expect. */
  private static final double TRANSMISSION_MARGIN = 1.25;

  /** Of those, so many may be packets without data, which no congestion window bounds. */
  private static final int MAX_CONTROL_PACKETS = 1 << 14;

  /**
   * Their frames are limited well before that. Otherwise each packet that made way for a new one
   * would have its frames retransmitted, without end.
   */
  private static final int MAX_CONTROL_FRAMES = MAX_CONTROL_PACKETS / 2;

  private static final int FIRST_RING_SIZE = 4;

  private final LinkEstimates link;
  private final Listener listener;
  private final OverflowDetector overflow = new OverflowDetector();

  /** Holds the packets from {@code oldest} up to {@code next}, each at its number's low bits. */
  private SentPacket[] ring = new SentPacket[FIRST_RING_SIZE];

  private final SentPacket vacant = new SentPacket(-1, 0);
  private final RangeSet unacked = new RangeSet();
  private long oldest;
  private long next;
  private int controlPackets;
  private int controlFrames;

  /** Every packet below this has been acked, lost or abandoned. */
  private long firstUnresolved;

  private long largestAcked = -1;
  private long largestAckedSentNs;
  private long largestAckedBytes;
  private long totalBytes;

  /** The largest packet that has arrived. */
  private int largestAckedSize = LinkEstimates.ACK_BYTES;

  private long latestRttNs;
  private long reorderWindowNs;
  private long lossDueNs = Time.NEVER;
  private long ackDueNs = Time.NEVER;
  private long lastAckRequired = -1;
  private long samplesFromNs;

  /** The longest that acks have lately waited for the peer's handler. */
  private long handlingNs = AckDelay.HANDLER_GRACE_NS;

  /** Is told of each packet that is acked, lost or abandoned. */
  interface Listener {
    void onRttSample(long nowNs, SentPacket packet, long rttNs);

    /** The packet still shows its former state. */
    void onAcked(long nowNs, SentPacket packet);

    void onLost(long nowNs, SentPacket packet);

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

  /** When the peer should send the first ack that we require, if the link had no delay. */
  long ackDueNs() {
    return ackDueNs;
  }

  /** How much later than those around it a packet may arrive. */
  long reorderWindowNs() {
    return reorderWindowNs;
  }

  boolean hasRoomForControl() {
    return controlFrames < MAX_CONTROL_FRAMES;
  }

  void add(SentPacket packet) {
    link.rate().onSent(packet, totalBytes - largestAckedBytes);
    totalBytes += packet.wireBytes();
    packet.totalBytes = totalBytes;
    long longestNs = Math.max(MAX_AGE_NS, MAX_TIMEOUTS * link.rtt().probeTimeoutNs());
    controlPackets += packet.congestionControlled ? 0 : 1;
    controlFrames += packet.controlFrames();
    while (oldest < next
        && (next - oldest >= MAX_PACKETS
            || controlPackets > MAX_CONTROL_PACKETS
            || packet.sentNs - at(oldest).sentNs > longestNs)) {
      markLost(packet.sentNs, at(oldest), SentPacket.State.ABANDONED);
      dropOldest();
    }
    if (next - oldest == ring.length) {
      resize(2 * ring.length);
    }
    ring[(int) (next & (ring.length - 1))] = packet;
    unacked.add(next, next + 1);
    next++;
    if (packet.ackRequired) {
      lastAckRequired = packet.number;
      ackDueNs = Math.min(ackDueNs, ackDueNs(packet));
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
    boolean reordered = largest < largestAcked;
    if (largest >= firstNew) {
      largestAcked = largest;
      largestAckedBytes = at(largest).totalBytes;
      largestAckedSentNs = at(largest).sentNs;
      sampleRtt(nowNs, ack.delayNs());
      if (at(largest).ackDelay == AckDelay.AFTER_HANDLER) {
        long seenNs = Math.min(ack.delayNs(), 2 * AckDelay.HANDLER_GRACE_NS);
        handlingNs = Math.max(seenNs, handlingNs - handlingNs / 32);
      }
    }
    boolean newlyAcked = false;
    RangeSet acked = ack.packets();
    for (int range = 0; range < acked.rangeCount(); range++) {
      long end = acked.end(range);
      for (long n = unacked.nextPresent(acked.start(range));
          n < end;
          n = unacked.nextPresent(n + 1)) {
        markAcked(nowNs, at(n));
        newlyAcked = true;
        reordered |= n < firstNew;
      }
      unacked.remove(acked.start(range), end);
    }
    if (reordered) {
      link.rate().onReordering();
    }
    if (largest >= firstNew) {
      onAdvanced(nowNs, firstNew);
    }
    if (newlyAcked) {
      detectLosses(nowNs);
    }
    return newlyAcked;
  }

  void detectLosses(long nowNs) {
    lossDueNs = Time.NEVER;
    boolean queued = link.queueing().isQueued();
    for (; firstUnresolved <= largestAcked; firstUnresolved++) {
      SentPacket packet = at(firstUnresolved);
      if (packet.state == SentPacket.State.IN_FLIGHT) {
        long dueNs = packet.sentNs + latestRttNs + reorderWindowNs;
        if (nowNs < dueNs && largestAckedSentNs - packet.sentNs < reorderWindowNs) {
          lossDueNs = dueNs;
          break;
        }
        markLost(nowNs, packet, SentPacket.State.LOST);
        reorderWindowNs -= reorderWindowNs / 256;
      }
      if (!packet.mtuProbe && !packet.inOutage && packet.state != SentPacket.State.ABANDONED) {
        boolean lost = packet.state == SentPacket.State.LOST;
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
    updateAckDue();
  }

  /**
   * Has about so many bytes of the oldest packets in flight retransmitted. A packet far larger than
   * any that was acked is given the time that a narrow link might need.
   */
  void onProbeTimeout(long nowNs, int bytes) {
    int left = bytes;
    long rttNs = link.rtt().smoothedNs();

    for (long n = Math.max(firstUnresolved, largestAcked); n <= lastAckRequired && left > 0; n++) {
      SentPacket packet = at(n);
      if (packet.state == SentPacket.State.IN_FLIGHT
          && packet.hasListeners()
          && packet.needsProbe()) {
        if (nowNs - packet.sentNs >= rttNs * (packet.wireBytes() / (4 * largestAckedSize))) {
          packet.notifyLost();
        }
        left -= packet.bytes;
      }
    }
  }

  /** Has the frames of the packets in flight from this one on retransmitted. None is lost yet. */
  void retransmitInFlight(long from) {
    for (long n = Math.max(from, firstUnresolved); n < next; n++) {
      if (at(n).state == SentPacket.State.IN_FLIGHT) {
        at(n).notifyLost();
      }
    }
  }

  /** As {@link #ackDueNs()}, for any packet that asked for an ack, whatever it held. */
  long anyAckDueNs() {
    long dueNs = Time.NEVER;
    for (long n = Math.max(firstUnresolved, largestAcked + 1);
        n < next && at(n).sentNs < dueNs;
        n++) {
      dueNs = at(n).ackDelay == AckDelay.NONE ? dueNs : Math.min(dueNs, ackDueNs(at(n)));
    }
    return dueNs;
  }

  /** Abandons every packet in flight, after a silence that says nothing about the loss rate. */
  void abandon(long nowNs) {
    for (; firstUnresolved < next; firstUnresolved++) {
      markLost(nowNs, at(firstUnresolved), SentPacket.State.ABANDONED);
    }
    lossDueNs = Time.NEVER;
    ackDueNs = Time.NEVER;
  }

  /** Frees the memory of the oldest packets without data, which a silent peer will hardly ack. */
  void dropControlPackets(long nowNs) {
    while (oldest < next && !at(oldest).congestionControlled) {
      markLost(nowNs, at(oldest), SentPacket.State.ABANDONED);
      dropOldest();
    }
    if (oldest == next) {
      resize(FIRST_RING_SIZE);
    }
    updateAckDue();
  }

  /**
   * Takes no RTT sample from the packets sent so far, as their acks waited while we were paused.
   */
  void ignoreSamplesBefore(long nowNs) {
    samplesFromNs = nowNs;
  }

  private void sampleRtt(long nowNs, long ackDelayNs) {
    if (largestAckedSentNs >= samplesFromNs) {
      latestRttNs = Math.max(Time.MICROSECOND, nowNs - largestAckedSentNs - ackDelayNs);
      link.rtt().sample(latestRttNs);
      listener.onRttSample(nowNs, at(largestAcked), latestRttNs);
    }
  }

  /** Goes through the packets that an ack covers for the first time, and finds outages in them. */
  private void onAdvanced(long nowNs, long first) {
    long runStart = first;
    for (long n = first; n <= largestAcked; n++) {
      SentPacket packet = at(n);
      link.rate().onCovered(packet, largestAcked - n);
      if (packet.state == SentPacket.State.ACKED) {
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
      link.rate().onRttSample(nowNs, at(largestAcked), latestRttNs, totalBytes - largestAckedBytes);
    }
  }

  private void markAcked(long nowNs, SentPacket packet) {
    if (packet.state == SentPacket.State.LOST) {
      long lateNs = nowNs - packet.sentNs - latestRttNs;
      // One straggler widens the window only so far; each further one may double it.
      long usualNs = 2 * link.rtt().smoothedNs() + 10 * Time.MILLISECOND;
      long mostNs =
          Math.min(usualNs + MAX_REORDER_WINDOW_NS, Math.max(usualNs, 2 * reorderWindowNs));
      reorderWindowNs = Math.min(mostNs, Math.max(reorderWindowNs, lateNs + lateNs / 4));
      link.lossOut().undoLoss();
      link.randomLossOut().undoLoss();
    }
    largestAckedSize = Math.max(largestAckedSize, packet.wireBytes());
    listener.onAcked(nowNs, packet);
    packet.state = SentPacket.State.ACKED;
    controlFrames -= packet.controlFrames();
    packet.notifyAcked(packet.hasListeners() ? link.transitNs() : 0);
  }

  private void markLost(long nowNs, SentPacket packet, SentPacket.State state) {
    if (packet.state == SentPacket.State.IN_FLIGHT) {
      packet.state = state;
      listener.onLost(nowNs, packet);
      packet.notifyLost();
    }
  }

  /** Keeps a lost packet for a while, in case the loss was spurious. */
  private void retire(long nowNs) {
    long keptSinceNs =
        nowNs - 3 * link.rtt().probeTimeoutNs() - 2 * reorderWindowNs - 100 * Time.MILLISECOND;
    while (oldest < firstUnresolved
        && (at(oldest).state == SentPacket.State.ACKED || at(oldest).sentNs < keptSinceNs)) {
      dropOldest();
    }
    if (ring.length > 64 && next - oldest < ring.length / 16) {
      resize(ring.length / 2);
    }
  }

  private void dropOldest() {
    controlPackets -= at(oldest).congestionControlled ? 0 : 1;
    controlFrames -= at(oldest).controlFrames();
    if (at(oldest).state != SentPacket.State.ACKED) {
      unacked.removeBelow(oldest + 1);
    }
    ring[(int) (oldest & (ring.length - 1))] = vacant;
    oldest++;
    firstUnresolved = Math.max(firstUnresolved, oldest);
  }

  private void updateAckDue() {
    ackDueNs = Time.NEVER;
    long from = Math.max(firstUnresolved, largestAcked + 1);
    for (long n = from; n <= lastAckRequired && at(n).sentNs < ackDueNs; n++) {
      if (ackDueNs(at(n)) < ackDueNs && at(n).needsProbe()) {
        ackDueNs = ackDueNs(at(n));
      }
    }
  }

  /** A packet cannot be acked before the link has had time for it and for those ahead of it. */
  long ackDueNs(SentPacket packet) {
    double nsPerByte = TRANSMISSION_MARGIN * link.rate().nsPerByte();
    long aloneNs =
        packet.sentNs + link.queueing().baseNs() + (long) (nsPerByte * packet.wireBytes());
    long queuedNs =
        largestAckedSentNs
            + latestRttNs
            + (long) (nsPerByte * (packet.totalBytes - largestAckedBytes));
    long expectedNs = Math.max(aloneNs, queuedNs) - link.rtt().smoothedNs();
    return Math.max(packet.sentNs, expectedNs)
        + (packet.ackDelay == AckDelay.AFTER_HANDLER
            ? handlingNs
            : AckDelay.delayNs(packet.ackDelay));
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
