package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.BbrStateMachine.Phase;
import dev.tactus.protocol.wire.AckDelay;
import java.util.ArrayDeque;

/**
 * Congestion control after BBR. It counts what is in flight, groups it into rounds for the {@link
 * PathModel}, and holds data to the {@link SendLimits}. {@code docs/congestion.md} gives the
 * reasons.
 */
final class CongestionController {

  /** With so much in flight behind a queue, we press the link even if credit holds us back. */
  private static final int BULK_BYTES = 1 << 20;

  private final LinkEstimates link;
  private final DeliveryRateSampler delivery = new DeliveryRateSampler();
  private final PathModel model;
  private final SendLimits limits;
  private final Pacer pacer;
  private final LinkPacer linkPacer;
  private final BaseDelay base;
  private final BbrStateMachine phases;
  private final ArrayDeque<Round> landing = new ArrayDeque<>(2);
  private Round round;
  private boolean roundAnswered;
  private boolean pressed;

  private long inFlight;
  private long ackedBytes;

  /** When the window or the pacer last held data back, and since when data has waited at all. */
  private long blockedNs = Time.LONG_AGO;

  private long waitingSinceNs = Time.NEVER;

  CongestionController(long nowNs, LinkEstimates link) {
    this.link = link;
    linkPacer = new LinkPacer(link.rate());
    model = new PathModel(nowNs, link);
    limits = new SendLimits(link, model);
    pacer = limits.pacer;
    base = model.base;
    phases = model.phases;
    limits.update(nowNs, MtuDiscovery.BASE, pressed);
    round = new Round(nowNs, pacer.rate(), phases.present());
  }

  long window() {
    return limits.window();
  }

  /** The highest rate that has lately arrived, in bytes per nanosecond. */
  double provenRate() {
    return model.capacity.rate();
  }

  /** After so many bytes an ack is wanted at once. */
  long bytesPerAck(long nowNs) {
    return limits.bytesPerAck(wasBlocked(nowNs));
  }

  int acksPerRound() {
    return limits.acksPerRound();
  }

  double sendingRate() {
    return model.sendingRate();
  }

  boolean isWindowFull() {
    return inFlight >= limits.window();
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
        && inFlight < limits.window() - limits.window() / 4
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
    round.onSent(bytes, queuing || paced || inFlight > limits.window() / 2);
    packet.mark = delivery.mark(packet.sentNs, inFlight, round);
    inFlight += bytes;
    round.onInFlight(inFlight);
    pacer.spend(bytes);
    linkPacer.onSent(packet.sentNs, bytes);
    if (packet.answer > AckDelay.HANDLED && packet.answer != AckDelay.NONE) {
      limits.allowAckDelay(AckDelay.delayNs(packet.answer));
    }
  }

  void onRoundTrip(long nowNs, SentPacket packet, long roundTripNs) {
    if (packet.mark != null) {
      packet.mark.round().onRoundTrip(roundTripNs);
    }
    base.follow(link.queueing());
    base.sample(nowNs, roundTripNs);
  }

  void onArrived(long nowNs, SentPacket packet) {
    DeliveryRateSampler.Mark mark = packet.mark;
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
    DeliveryRateSampler.Mark mark = packet.mark;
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
  void afterAck(long nowNs, int datagramSize, long reorderingNs) {
    model.reorderingNs = reorderingNs;
    double rate = delivery.take(base.ns());
    model.capacity.sample(rate);
    link.rate().onDelivery(rate);
    model.aggregation.onAck(nowNs, ackedBytes, model.capacity.rate(), limits.window());
    ackedBytes = 0;
    if (phases.isOpen() && !landing.isEmpty() && landing.element().wasPressed()) {
      model.closeOnCollapse(nowNs, landing.element().batch());
    }
    while (!landing.isEmpty() && landing.element().hasLanded()) {
      model.judge(nowNs, landing.remove(), datagramSize);
    }
    if (roundAnswered && nowNs - round.startNs() >= SendLimits.TIME_SLICE_NS) {
      startRound(nowNs, datagramSize);
    } else {
      limits.update(nowNs, datagramSize, pressed);
    }
  }

  private boolean wasBlocked(long nowNs) {
    return nowNs - blockedNs < link.roundTrip().smoothedNs() + 20 * Time.MILLISECOND;
  }

  private boolean followsLinkRate() {
    return phases.isOpen() && !base.isLocal() && link.rate().nsPerByte() > 0;
  }

  private void startRound(long nowNs, int datagramSize) {
    round.end(nowNs);
    landing.add(round);
    pressed = round.wasPressed();
    linkPacer.endRound();
    boolean backlogged = waitingSinceNs <= round.startNs();
    if (followsLinkRate()
        && backlogged
        && linkPacer.hasLastingBacklog(link.queueing().isStanding())) {
      phases.close(nowNs);
    } else if (!phases.isOpen() && !backlogged && model.agreesWithLinkRate()) {
      phases.open();
    }
    base.endRound();
    model.aggregation.endRound();
    boolean ages = pressed && phases.present() != Phase.REMEASURE;
    phases.onRound(nowNs, pressed, limits.isDrained(inFlight, datagramSize));
    if (ages) {
      model.capacity.age();
    }
    limits.update(nowNs, datagramSize, pressed);
    double openPace = phases.isOpen() ? pacer.rate() : Double.POSITIVE_INFINITY;
    round = new Round(nowNs, openPace, phases.present());
    if (round.gentle) {
      // Its first packet must not follow the last round's at that round's pace.
      pacer.pause(datagramSize);
    }
    roundAnswered = false;
  }
}
