package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.Answer;
import dev.tactus.protocol.wire.MalformedException;

/**
 * One session's view of the link: what may be sent now, and what became of what was sent.
 *
 * <p>Toward a silent peer it is quiescent. Data stops when the window is full, and overdue answers
 * draw on a credit of probes that only a datagram from the peer refills.
 */
public final class Path {
  private static final int PROBE_CREDIT = 48;

  /** So many probes in a row are spaced by a round trip; the later ones back off, gently. */
  private static final int PROMPT_PROBES = 16;

  private static final double BACKOFF = 1.2;
  private static final long SLOWEST_PROBE_NS = Time.SECOND;

  private final LinkEstimates link;
  private final int largestDatagram;
  private final Arrivals arrivals;
  private final Flight flight;
  private final Blockage blockage = new Blockage();
  private Congestion congestion;
  private DatagramSize datagramSize;
  private int probeCredit = PROBE_CREDIT;
  private int unansweredProbes;
  private long lastProbeNs = Time.LONG_AGO;
  private long lastDataNs;
  private long firstUnansweredNs = Time.NEVER;
  private long overdueSinceNs = Time.NEVER;
  private long bytesSincePrompt;
  private long blockedNs = Time.LONG_AGO;
  private long ackedThrough = -1;

  public Path(long nowNs, LinkEstimates link, int largestDatagram) {
    this.link = link;
    this.largestDatagram = largestDatagram;
    arrivals = new Arrivals(link.lossIn());
    flight = new Flight(link, new Fates());
    congestion = new Congestion(nowNs, link.roundTrip());
    datagramSize = new DatagramSize(largestDatagram);
  }

  public Arrivals arrivals() {
    return arrivals;
  }

  public Blockage blockage() {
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
    return congestion.capacity();
  }

  /** The smoothed round trip above the base, in nanoseconds. */
  public long queueingDelay() {
    return congestion.queueingDelay();
  }

  /**
   * The size for the next datagram. Probes shrink as they go unanswered, in case of a black hole.
   */
  public int datagramSize() {
    if (unansweredProbes > 4) {
      return DatagramSize.SMALLEST;
    }
    return Math.min(
        datagramSize.size(), unansweredProbes > 2 ? DatagramSize.BASE : Integer.MAX_VALUE);
  }

  /** Since when an answer has been overdue, or {@link Time#NEVER}. */
  public long overdueSinceNs() {
    return overdueSinceNs;
  }

  /** Whether data may leave now. It is asked only when there is some. */
  public boolean admitsData(long nowNs) {
    boolean allowed = probeCredit > 0 && congestion.allows(nowNs);
    if (!allowed) {
      blockedNs = nowNs;
    }
    return allowed;
  }

  /** Whether outcomes and credit may leave now. They have a window of their own. */
  public boolean admitsAnswers() {
    return flight.hasRoomForControl();
  }

  /** Whether the link is full, or data has lately had to wait. Plans then have no redundancy. */
  public boolean isCrowded(long nowNs) {
    return congestion.isLinkFull() || hasWaited(nowNs);
  }

  /** Whether copies may leave now. They get only the room that messages will not need. */
  public boolean admitsRedundancy(long nowNs) {
    return !isCrowded(nowNs) && congestion.hasSpareRoom(nowNs);
  }

  /** Notes that copies, or carried messages, are being sent. */
  public void onRedundancy() {
    congestion.onRedundancy();
  }

  public void onFilled() {
    datagramSize.onFilled();
  }

  public void onHeard() {
    probeCredit = PROBE_CREDIT;
  }

  /** Whether an ack, of a number that we have used, cannot be meant for our packet. */
  public boolean isAckedTooEarly(long nowNs, AckFrame ack) {
    return flight.isAckedTooEarly(nowNs, ack);
  }

  public void onAck(long nowNs, AckFrame ack) throws MalformedException {
    if (flight.onAck(nowNs, ack)) {
      firstUnansweredNs = Time.NEVER;
      unansweredProbes = 0;
      overdueSinceNs = Time.NEVER;
      congestion.afterAck(nowNs, datagramSize.size());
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
    probeCredit--;
    unansweredProbes++;
    lastProbeNs = nowNs;
    overdueSinceNs = Math.min(overdueSinceNs, nowNs);
    flight.reportOverdue(datagramSize());
    return true;
  }

  public long deadlineNs(boolean dataWaits) {
    long resumeNs = dataWaits && probeCredit > 0 ? congestion.resumeNs() : Time.NEVER;
    return Math.min(
        Math.min(resumeNs, arrivals.ackDueNs()),
        Math.min(flight.lossDueNs(), probeDueNs(dataWaits)));
  }

  public void writeAck(long nowNs, Draft draft, boolean forData) {
    ackedThrough = arrivals.write(nowNs, draft, forData);
  }

  /**
   * Asks for a prompt answer each quarter of the window, so that lazy acks never stall it, and
   * sooner while data waits, so that the window can grow.
   */
  public void keepWindowOpen(long nowNs, Draft draft) {
    if (draft.hasData()) {
      bytesSincePrompt += draft.out().position();
      if (bytesSincePrompt >= congestion.bytesPerAck(hasWaited(nowNs))) {
        draft.askAnswer(Answer.NOW);
      }
    }
    if (draft.answer() <= Answer.HANDLED) {
      bytesSincePrompt = 0;
    }
  }

  /**
   * The paper's protocols repeat without a timer. If nothing of ours has arrived for long, only a
   * small probe can show that it is the size.
   */
  public void watchForBlackHole(Draft draft) {
    if (draft.hasData() && lastDataNs - Time.SECOND > firstUnansweredNs) {
      draft.insistOnAnswer(draft.answer());
    }
  }

  /** Returns the size of a padded datagram that should be tried now, or 0. */
  public int sizeToTry(long nowNs) {
    return unansweredProbes == 0 ? datagramSize.nextTry(nowNs) : 0;
  }

  public void onSent(Draft draft, int bytes, boolean sizeProbe) {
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
    }
    flight.add(packet);
  }

  /** Starts afresh, after a long silence or on another host's address. */
  public void restart(long nowNs) {
    flight.abandon(nowNs);
    arrivals.expectGap();
    congestion = new Congestion(nowNs, link.roundTrip());
    datagramSize = new DatagramSize(largestDatagram);
    unansweredProbes = 0;
  }

  /** This process was paused, so what is overdue by now is no fault of the link. */
  public void excuse(long nowNs) {
    flight.distrustUntil(nowNs);
    lastProbeNs = nowNs;
    overdueSinceNs = Time.NEVER;
  }

  private boolean hasWaited(long nowNs) {
    return nowNs - blockedNs < link.roundTrip().smoothedNs() + 20 * Time.MILLISECOND;
  }

  private long probeDueNs(boolean dataWaits) {
    long answerNs = flight.answerDueNs();
    if (dataWaits && congestion.isWindowFull()) {
      answerNs = Math.min(answerNs, lastDataNs);
    }
    if (answerNs == Time.NEVER || probeCredit == 0) {
      return Time.NEVER;
    }
    long overdueNs = link.roundTrip().overdueNs();
    long spacingNs = overdueNs;
    if (unansweredProbes > PROMPT_PROBES) {
      double slowedNs = overdueNs * Math.pow(BACKOFF, unansweredProbes - PROMPT_PROBES);
      spacingNs = Math.max(overdueNs, (long) Math.min(SLOWEST_PROBE_NS, slowedNs));
    }
    return Math.max(answerNs + overdueNs, lastProbeNs + spacingNs);
  }

  private final class Fates implements Flight.Listener {
    @Override
    public void onRoundTrip(long nowNs, long roundTripNs) {
      congestion.onRoundTrip(nowNs, roundTripNs);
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
    public void onGone(long nowNs, SentPacket packet) {
      int formerSize = datagramSize.size();
      datagramSize.onGone(nowNs, packet);
      if (datagramSize.size() < formerSize) {
        congestion.reopen(nowNs);
      }
      blockage.onGone(nowNs, packet);
      congestion.onGone(packet);
    }
  }
}
