package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.Phases.Phase;
import dev.tactus.protocol.wire.Answer;
import java.util.ArrayDeque;

/**
 * A pace and a window after BBR: both follow from the link's {@link Capacity} and {@link
 * BaseDelay}, by gains that the {@link Phases} choose. Bytes are those of IP packets. {@code
 * docs/congestion.md} gives the reasons.
 */
final class Congestion {
  /** RFC 9002, section 7.2. */
  private static final int FIRST_WINDOW = 10 * DatagramSize.BASE;

  private static final int SPARE_DATAGRAMS = 4;
  private static final int ACKS_PER_ROUND = 4;

  /** On a local path the peer's thread may be off its core for a while, with the link idle. */
  private static final int LOCAL_SPARE_DATAGRAMS = 24;

  /**
   * There the queue is the peer's socket buffer, of which this leaves more than half free by
   * default.
   */
  private static final long LARGEST_LOCAL_WINDOW = 3 << 20;

  private static final double LOCAL_PACE_GAIN = 2;

  /** A round outlasts a scheduler's time slice, and the pacer makes up for a lost one. */
  private static final long TIME_SLICE_NS = 4 * Time.MILLISECOND;

  private static final int LARGEST_OPEN_BURST = 256 * 1024;

  /** With so much in flight behind a queue, we press the link even if credit holds us back. */
  private static final int BULK_BYTES = 1 << 20;

  /** A gentle round stays below the delivery rate itself, however much loss we make up for. */
  private static final double GENTLE_SHARE = 0.85;

  /** However often a queue overflows, the window holds this share of the path. */
  private static final double LEAST_PATH_SHARE = 0.7;

  /**
   * A round trip that stays at so many times the base shows a flow that takes all that we yield.
   */
  private static final double CONTESTED_DELAY = 1.8;

  /** Beside such a flow, overflows leave this share of the window. */
  private static final double LEAST_CONTESTED_SHARE = 0.85;

  private final LinkEstimates link;
  private final DeliveryRate delivery = new DeliveryRate();
  private final Capacity capacity = new Capacity();
  private final AckAggregation aggregation = new AckAggregation();
  private final LossCause loss = new LossCause();
  private final PolicerDetector policer = new PolicerDetector(loss, capacity);
  private final InflightCeiling ceiling = new InflightCeiling();
  private final Pacer pacer = new Pacer();
  private final LinkPacer linkPacer;
  private final BaseDelay base;
  private final Phases phases;
  private final ArrayDeque<Round> landing = new ArrayDeque<>(2);
  private Round round;
  private boolean roundAnswered;
  private boolean pressed;
  private long ackDelayNs;
  private long reorderingNs;
  private long inFlight;
  private long ackedBytes;
  private long window;

  /** When the window or the pacer last held data back, and since when data has waited at all. */
  private long blockedNs = Time.LONG_AGO;

  private long waitingSinceNs = Time.NEVER;

  /** The part of the window that holds what has arrived, and waits for a lazy ack. */
  private long lazyBytes;

  Congestion(long nowNs, LinkEstimates link) {
    this.link = link;
    linkPacer = new LinkPacer(link.rate());
    base = new BaseDelay(nowNs, link.roundTrip().smoothedNs());
    phases = new Phases(capacity, base);
    setLimits(nowNs, DatagramSize.BASE);
    round = new Round(nowNs, pacer.rate(), false);
  }

  long window() {
    return window;
  }

  /** The highest rate that has lately arrived, in bytes per nanosecond. */
  double provenRate() {
    return capacity.rate();
  }

  /** The rate at which the link's capacity arrives, in spite of its random loss. */
  double sendingRate() {
    return capacity.rate() / (1 - loss.randomLoss());
  }

  /** After so many bytes an ack is wanted at once. */
  long bytesPerAck(long nowNs) {
    return (wasBlocked(nowNs) ? window - lazyBytes : window) / acksPerRound();
  }

  /** Enough that some arrive. But acks that queue on a thin way back double the round trip. */
  int acksPerRound() {
    return link.roundTrip().smoothedNs() > 2 * base.ns() + TIME_SLICE_NS
        ? ACKS_PER_ROUND / 2 : Math.max(ACKS_PER_ROUND, link.lossIn().longestLikelyRun());
  }

  boolean isWindowFull() {
    return inFlight >= window;
  }

  /** Whether the link has shown its limit, and we have lately been near it. */
  boolean isLinkFull() {
    return !phases.isOpen();
  }

  /** Whether data may leave now. It is asked only when there is some. */
  boolean allows(long nowNs) {
    boolean blocked = isWindowFull() || !pacer.allows(nowNs);
    if (!blocked && (!followsLinkRate() || nowNs >= linkPacer.resumeNs())) {
      return true;
    }
    blockedNs = blocked ? nowNs : blockedNs;
    waitingSinceNs = Math.min(waitingSinceNs, nowNs);
    return false;
  }

  void onIdle() {
    waitingSinceNs = Time.NEVER;
  }

  /** Whether more could leave, and still leave room for the messages that come next. */
  boolean hasSpareRoom(long nowNs) {
    return phases.isOpen()
        && !wasBlocked(nowNs)
        && waitingSinceNs > nowNs - link.roundTrip().smoothedNs()
        && inFlight < window - window / 4
        && pacer.isHalfFull(nowNs);
  }

  /** When data may leave again, if no ack comes first. */
  long resumeNs() {
    if (isWindowFull()) {
      return Time.NEVER;
    }
    return Math.max(pacer.resumeNs(), followsLinkRate() ? linkPacer.resumeNs() : Time.LONG_AGO);
  }

  void onSent(SentPacket packet) {
    boolean queuing = inFlight > BULK_BYTES && base.isQueued();
    int bytes = packet.wireBytes();
    // On a full link the pace is near our own rate, so only a lasting wait for it shows a limit.
    boolean paced =
        phases.isOpen()
            ? !pacer.isHalfFull(packet.sentNs)
            : waitingSinceNs <= packet.sentNs - base.ns();
    round.onSent(bytes, queuing || paced || inFlight > window / 2);
    packet.mark = delivery.mark(packet.sentNs, inFlight, round);
    inFlight += bytes;
    round.onInFlight(inFlight);
    pacer.spend(bytes);
    linkPacer.onSent(packet.sentNs, bytes);
    if (packet.answer > Answer.HANDLED && packet.answer != Answer.NONE) {
      ackDelayNs = Answer.delayNs(packet.answer);
    }
  }

  void onRoundTrip(long nowNs, SentPacket packet, long roundTripNs) {
    if (packet.mark != null) {
      packet.mark.round().onRoundTrip(roundTripNs);
    }
    base.raiseTo(link.queueing().baseNs());
    base.sample(nowNs, roundTripNs);
  }

  void onArrived(long nowNs, SentPacket packet) {
    DeliveryRate.Mark mark = packet.mark;
    if (mark == null) {
      return;
    }
    delivery.onArrived(nowNs, packet, mark);
    ackedBytes += packet.wireBytes();
    roundAnswered |= mark.round().equals(round);
    if (packet.fate == SentPacket.Fate.OPEN) {
      inFlight -= packet.wireBytes();
      mark.round().onLanded(SentPacket.Fate.ARRIVED);
    } else if (!packet.inOutage) {
      mark.round().pardon();
    }
  }

  void onGone(SentPacket packet) {
    DeliveryRate.Mark mark = packet.mark;
    if (mark != null) {
      inFlight -= packet.wireBytes();
      mark.round().onLanded(packet.inOutage ? SentPacket.Fate.ABANDONED : packet.fate);
    }
  }

  /** Forgets that the link was full: what held us back was something else. */
  void reopen() {
    phases.open();
  }

  /** Updates the model, once all of an ack's packets have been reported. */
  void afterAck(long nowNs, int datagramSize, long presentReorderingNs) {
    reorderingNs = presentReorderingNs;
    double rate = delivery.take(base.ns());
    capacity.sample(rate);
    link.rate().onDelivery(rate);
    aggregation.onAck(nowNs, ackedBytes, capacity.rate(), window);
    ackedBytes = 0;
    if (phases.isOpen() && !landing.isEmpty() && landing.element().wasPressed()) {
      closeOnCollapse(nowNs, landing.element().batch());
    }
    while (!landing.isEmpty() && landing.element().hasLanded()) {
      judge(nowNs, landing.remove(), datagramSize);
    }
    if (roundAnswered && nowNs - round.startNs() >= TIME_SLICE_NS) {
      startRound(nowNs, datagramSize);
    } else {
      setLimits(nowNs, datagramSize);
    }
  }

  private boolean wasBlocked(long nowNs) {
    return nowNs - blockedNs < link.roundTrip().smoothedNs() + 20 * Time.MILLISECOND;
  }

  private boolean followsLinkRate() {
    return phases.isOpen() && !base.isLocal() && link.rate().nsPerByte() > 0;
  }

  private boolean agreesWithLinkRate() {
    return !base.isLocal() && Math.abs(sendingRate() * link.rate().nsPerByte() - 1) < 0.15;
  }

  /** Acts on the first packets of a round, before a second round is sent after it. */
  private void closeOnCollapse(long nowNs, Round.Batch soFar) {
    if (LossCause.isCollapse(soFar)) {
      phases.close(nowNs);
      if (!base.isQueued()) {
        capacity.restartAt(Math.min(capacity.rate(), soFar.arrivalRate()));
      }
    }
  }

  private void judge(long nowNs, Round landed, int datagramSize) {
    Round.Batch batch = landed.batch();
    boolean queued = base.isQueue(landed.meanRoundTripNs());
    boolean overflowed = queued && loss.exceedsUnqueued(batch);
    // A round that searches for the limit may overflow a queue that none of its samples met.
    boolean searching =
        landed.wasPressed() && (phases.isOpen() || landed.startNs() < phases.closedNs());
    if (!queued && !searching && landed.meanRoundTripNs() > 0) {
      loss.onUnqueued(batch);
    }
    if (phases.isOpen()) {
      ceiling.lift();
      loss.forgetArrivalRate();
      if (loss.followsRate(batch) || (overflowed && link.queueing().isStanding())) {
        phases.close(nowNs);
      }
      return;
    }
    if (landed.gentle) {
      loss.onGentle(batch, base.isQueued());
    } else if (landed.wasPressed()) {
      loss.onPressed(batch);
    }
    if (!queued && landed.startNs() >= phases.closedNs()) {
      policer.onRound(nowNs, landed);
    }
    if (queued || batch.loss() <= loss.gentle().rate() * 2) {
      capacity.relax();
    }
    if (overflowed && !searching) {
      ceiling.onOverflow(nowNs, landed);
    } else if (landed.wasPressed()) {
      ceiling.onClearRound(datagramSize);
    }
  }

  private void startRound(long nowNs, int datagramSize) {
    round.end(nowNs);
    landing.add(round);
    pressed = round.wasPressed();
    linkPacer.endRound();
    boolean backlogged = waitingSinceNs <= round.startNs();
    if (followsLinkRate() && backlogged && linkPacer.hasLastingBacklog(link.queueing().isStanding())) {
      phases.close(nowNs);
    } else if (!phases.isOpen() && !backlogged && agreesWithLinkRate()) {
      phases.open();
    }
    base.endRound();
    aggregation.endRound();
    boolean ages = pressed && phases.present() != Phase.REMEASURE;
    phases.onRound(nowNs, pressed, inFlight <= pathBytes() + SPARE_DATAGRAMS * datagramSize);
    if (ages) {
      capacity.age();
    }
    setLimits(nowNs, datagramSize);
    double openPace = phases.isOpen() ? pacer.rate() : Double.POSITIVE_INFINITY;
    round = new Round(nowNs, openPace, phases.present() == Phase.YIELD);
    if (round.gentle) {
      // Its first packet must not follow the last round's at that round's pace.
      pacer.pause(datagramSize);
    }
    roundAnswered = false;
  }

  /** What the path holds without a queue. */
  private double pathBytes() {
    return sendingRate() * (base.ns() + reorderingNs / 2.0);
  }

  private void setLimits(long nowNs, int datagramSize) {
    Phase phase = phases.present();
    double rate = sendingRate();
    lazyBytes = pressed || !phases.isOpen() ? 0 : (long) (phase.windowGain * rate * ackDelayNs);
    window = windowFor(phase, datagramSize) + lazyBytes;
    double pace = phase.paceGain * rate;
    double burst = Math.max(datagramSize, pace * TIME_SLICE_NS);
    if (phases.isOpen()) {
      window += FIRST_WINDOW;
      pace += FIRST_WINDOW / (double) base.ns();
      burst = Math.max(burst, Math.min(FIRST_WINDOW + window / 4.0, LARGEST_OPEN_BURST));
    } else if (phase.isGentle()) {
      pace = Math.min(pace, GENTLE_SHARE * Math.min(capacity.rate(), loss.usualArrivalRate()));
    } else if (base.isLocal()) {
      pace *= LOCAL_PACE_GAIN;
    } else if ((long) ceiling.bytes() <= window) {
      // The window leads, so that flows grow alike.
      pace = Phase.PROBE.paceGain * rate;
      burst = Math.max(datagramSize, burst / 4);
    }
    if (base.isLocal()) {
      window = Math.min(window, LARGEST_LOCAL_WINDOW);
      lazyBytes = Math.min(lazyBytes, window / 2);
    }
    double slowest = datagramSize / (2.0 * Math.max(base.ns(), link.roundTrip().smoothedNs()));
    pacer.set(nowNs, Math.max(pace, slowest), burst);
  }

  private long windowFor(Phase phase, int datagramSize) {
    long jitterNs = Math.min(link.roundTrip().deviationNs(), base.ns() / 2);
    double bytes = sendingRate() * (phase.windowGain * (base.ns() + jitterNs) + reorderingNs / 2.0);
    if (base.isLocal()) {
      return (long) bytes + (long) LOCAL_SPARE_DATAGRAMS * datagramSize;
    }
    if (phase == Phase.REMEASURE) {
      return (long)
          Math.max(bytes + Math.min(pathBytes() / 2, SPARE_DATAGRAMS * datagramSize), datagramSize);
    }
    if (phase == Phase.OPEN) {
      return (long) bytes + aggregation.extraBytes();
    }
    bytes =
        Math.max(bytes, pathBytes() + aggregation.extraBytes()) + SPARE_DATAGRAMS * datagramSize;
    double least =
        LEAST_PATH_SHARE * sendingRate() * (base.ns() + reorderingNs / 2.0) + datagramSize;
    if (base.recentNs() > CONTESTED_DELAY * link.queueing().baseNs()) {
      least = Math.max(least, LEAST_CONTESTED_SHARE * bytes);
    }

    return (long) Math.min(bytes, Math.max(ceiling.bytes(), least));
  }
}
