package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.MalformedException;
import java.util.random.RandomGenerator;

/**
 * One session's view of the link: what may be sent now, and what became of what was sent.
 *
 * <p>Toward a silent peer it is quiescent. Data stops when the window is full, and the {@link
 * ProbeTimer} has a bounded credit.
 */
public final class Path {
  private final LinkEstimates link;
  private final int largestDatagram;
  private final AckTracker arrivals;
  private final LossDetector flight;
  private final BlackHoleDetector blockage = new BlackHoleDetector();
  private final ProbeTimer probes;
  private final ScarcityPrice scarcity;
  private CongestionController congestion;
  private MtuDiscovery datagramSize;

  private long lastDataNs;
  private long firstUnansweredNs = Time.NEVER;

  private long bytesSincePrompt;

  private long ackedThrough = -1;

  public Path(long nowNs, LinkEstimates link, int largestDatagram, RandomGenerator random) {
    probes = new ProbeTimer(link);
    scarcity = new ScarcityPrice(random);
    this.link = link;
    this.largestDatagram = largestDatagram;
    arrivals = new AckTracker(link);
    flight = new LossDetector(link, new Fates());
    congestion = new CongestionController(nowNs, link);
    datagramSize = new MtuDiscovery(largestDatagram);
  }

  public AckTracker arrivals() {
    return arrivals;
  }

  public BlackHoleDetector blockage() {
    return blockage;
  }

  public long nextNumber() {
    return flight.nextNumber();
  }

  public long largestAcked() {
    return flight.largestAcked();
  }

  public long window() {
    return congestion.window();
  }

  /** The link's capacity in bytes per second, or 0 if it has not shown its limit. */
  public long capacity() {
    double nsPerByte = link.rate().nsPerByte();
    double rate = isFull() ? congestion.sendingRate() : nsPerByte == 0 ? 0 : 1 / nsPerByte;
    return (long) (rate * Time.SECOND);
  }

  /** The smoothed round trip above the base, in nanoseconds. */
  public long queueingDelay() {
    long baseNs = baseRoundTripNs();
    return baseNs == 0 ? 0 : Math.max(0, link.roundTrip().smoothedNs() - baseNs);
  }

  /**
   * The size for the next datagram. Probes shrink as they go unanswered, in case of a black hole.
   */
  public int datagramSize() {
    if (probes.unanswered() > 4) {
      return MtuDiscovery.SMALLEST;
    }
    return Math.min(
        datagramSize.size(), probes.unanswered() > 2 ? MtuDiscovery.BASE : Integer.MAX_VALUE);
  }

  /** Since when an answer has been overdue, or {@link Time#NEVER}. */
  public long overdueSinceNs() {
    return probes.overdueSinceNs();
  }

  /** Whether data may leave now. It is asked only when there is some. */
  public boolean admitsData(long nowNs) {
    return probes.hasCredit() && congestion.allows(nowNs);
  }

  /** Notes that no data is left to send. */
  public void onIdle() {
    congestion.onIdle();
  }

  /** Whether outcomes and credit may leave now. They have a window of their own. */
  public boolean admitsAnswers() {
    return flight.hasRoomForControl();
  }

  /** Whether the link has shown its limit, and we have lately been near it. */
  public boolean isFull() {
    return congestion.isLinkFull();
  }

  /** The price of a byte beyond the user's, in milliseconds of waiting. */
  public double scarcity(long nowNs) {
    return scarcity.msPerByte(nowNs, link.queueing().sharedQueueNs());
  }

  /** Whether copies may leave now. They never take the window from messages, nor fill an outage. */
  public boolean admitsRedundancy(long nowNs) {
    return link.queueing().isMeasured() && !probes.isOutage() && congestion.hasSpareRoom(nowNs);
  }

  /** Notes that the plan asks for copies, or for carried messages. */
  public void onRedundancy(long nowNs) {
    if (link.queueing().isMeasured()) {
      scarcity.onRedundancy(nowNs);
    }
  }

  /** How long an ack may wait while more data follows. */
  public long ackSpacingNs() {
    return link.roundTrip().smoothedNs() / congestion.acksPerRound();
  }

  public void onFilled() {
    datagramSize.onFilled();
  }

  public void onHeard() {
    probes.onHeard();
  }

  /** Whether an ack, of a number that we have used, cannot be meant for our packet. */
  public boolean isAckedTooEarly(long nowNs, AckFrame ack) {
    return flight.isAckedTooEarly(nowNs, ack);
  }

  public void onAck(long nowNs, AckFrame ack) throws MalformedException {
    if (flight.onAck(nowNs, ack)) {
      firstUnansweredNs = Time.NEVER;
      if (probes.isOutage()) {
        scarcity.onOutageEnded(nowNs, baseRoundTripNs());
      }
      probes.onAnswer();
      congestion.afterAck(nowNs, datagramSize.size(), flight.reorderingNs());
      if (congestion.isLinkFull() || losesMost()) {
        onCongestion(nowNs, 0);
      }
    }
  }

  /** Runs the timers, and returns whether a probe must go out now, whatever the window says. */
  public boolean onTime(long nowNs, boolean dataWaits) {
    if (nowNs >= flight.lossDueNs()) {
      flight.detectLosses(nowNs);
    }
    if (nowNs < probeDueNs(dataWaits)) {
      return false;
    }
    probes.onProbe(nowNs);
    flight.reportOverdue(nowNs, datagramSize());
    return true;
  }

  public long deadlineNs(boolean dataWaits) {
    long resumeNs = dataWaits && probes.hasCredit() ? congestion.resumeNs() : Time.NEVER;
    return Math.min(
        Math.min(resumeNs, arrivals.ackDueNs()),
        Math.min(flight.lossDueNs(), probeDueNs(dataWaits)));
  }

  public void writeAck(long nowNs, PacketBuilder draft, boolean forData) {
    ackedThrough = arrivals.write(nowNs, draft, forData);
  }

  /**
   * Asks for a prompt answer each quarter of the window, so that lazy acks never stall it, and
   * sooner while data waits, so that the window can grow.
   */
  public void keepWindowOpen(long nowNs, PacketBuilder draft) {
    if (draft.hasData()) {
      bytesSincePrompt += draft.out().position();
      if (bytesSincePrompt >= congestion.bytesPerAck(nowNs)) {
        draft.askAnswer(AckDelay.NOW);
      }
    }
    if (draft.answer() <= AckDelay.HANDLED) {
      bytesSincePrompt = 0;
    }
  }

  /**
   * The paper's protocols repeat without a timer. If nothing of ours has arrived for long, only a
   * small probe can show that it is the size.
   */
  public void watchForBlackHole(PacketBuilder draft) {
    if (draft.hasData() && lastDataNs - Time.SECOND > firstUnansweredNs) {
      draft.insistOnAnswer(draft.answer());
    }
  }

  /** Returns the size of a padded datagram that should be tried now, or 0. */
  public int sizeToTry(long nowNs) {
    return probes.unanswered() == 0 ? datagramSize.nextTry(nowNs, congestion.provenRate()) : 0;
  }

  public void onSent(PacketBuilder draft, int bytes, boolean sizeProbe) {
    SentPacket packet = draft.finish(bytes);
    packet.ackedThrough = ackedThrough;
    ackedThrough = -1;
    if (sizeProbe) {
      packet.sizeProbe = true;
      datagramSize.onTried();
    }
    if (packet.inWindow) {
      lastDataNs = packet.sentNs;
      blockage.onDataSent(lastDataNs);
      firstUnansweredNs = Math.min(firstUnansweredNs, lastDataNs);
      congestion.onSent(packet);
      scarcity.onDataSent(lastDataNs, packet.wireBytes());
    }
    flight.add(packet);
  }

  /** Starts afresh, after a long silence or on another host's address. */
  public void restart(long nowNs) {
    flight.abandon(nowNs);
    arrivals.expectGap();
    congestion = new CongestionController(nowNs, link);
    datagramSize = new MtuDiscovery(largestDatagram);
    probes.restart();
  }

  /** This process was paused, so what is overdue by now is no fault of the link. */
  public void excuse(long nowNs) {
    flight.distrustUntil(nowNs);
    probes.excuse(nowNs);
  }

  /** A sender that first met the link behind a full queue sees no delay, but only this. */
  private boolean losesMost() {
    LossEstimator loss = link.randomLossOut();
    return loss.rate() - loss.doubt() > LossClassifier.MOST_RANDOM_LOSS;
  }

  /** The round trip of a usual datagram that meets no queue, or 0 before the first sample. */
  private long baseRoundTripNs() {
    return link.queueing().baseNs() + (long) (link.rate().nsPerByte() * scarcity.datagramBytes());
  }

  private void onCongestion(long nowNs, long queueNs) {

    scarcity.onCongestion(nowNs, queueNs, Math.max(Time.MILLISECOND, baseRoundTripNs()));
  }

  private long probeDueNs(boolean dataWaits) {
    long answerNs = flight.answerDueNs();
    if (dataWaits && congestion.isWindowFull()) {
      answerNs = Math.min(answerNs, lastDataNs + link.rate().delayNs(lastDataNs, 0));
    }
    return probes.dueNs(answerNs);
  }

  private final class Fates implements LossDetector.Listener {
    @Override
    public void onRoundTrip(long nowNs, SentPacket packet, long roundTripNs) {
      congestion.onRoundTrip(nowNs, packet, roundTripNs);
      boolean plain = scarcity.wasPlainSince(packet.sentNs - roundTripNs);
      long queueNs = link.queueing().sample(packet, roundTripNs, plain, isFull());
      if (link.queueing().wasRecalibrated()) {
        scarcity.reset();
      } else if (queueNs > 0) {
        onCongestion(nowNs, queueNs);
      }
    }

    @Override
    public void onArrived(long nowNs, SentPacket packet) {
      arrivals.forgetBelow(packet.ackedThrough);
      datagramSize.onArrived(packet);
      blockage.onArrived(packet);
      if (packet.fate != SentPacket.Fate.ABANDONED) {
        congestion.onArrived(nowNs, packet);
      }
    }

    @Override
    public void onOverflow(long nowNs) {
      onCongestion(nowNs, 0);
    }

    @Override
    public void onGone(long nowNs, SentPacket packet) {
      int formerSize = datagramSize.size();
      datagramSize.onGone(nowNs, packet);
      if (datagramSize.size() < formerSize) {
        congestion.reopen();
      }
      blockage.onGone(nowNs, packet);
      congestion.onGone(packet);
    }
  }
}
