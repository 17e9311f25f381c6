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

  /**
   * With this much in flight behind a queue, we are network-limited even if flow control holds us
   * back.
   */
  private static final int BULK_BYTES = 1 << 20;

  private final LinkEstimates link;
  private final DeliveryRateSampler delivery = new DeliveryRateSampler();
  private final PathModel model;
  private final SendLimits limits;
  private final Pacer pacer;
  private final LinkPacer linkPacer;
  private final BaseDelay base;
  private final BbrStateMachine bbr;
  private final ArrayDeque<Round> unresolved = new ArrayDeque<>(2);
  private Round round;
  private boolean roundAcked;
  private boolean networkLimited;

  private long bytesInFlight;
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
    bbr = model.bbr;
    limits.update(nowNs, MtuDiscovery.BASE_SIZE, networkLimited);
    round = new Round(nowNs, pacer.rate(), bbr.phase());
  }

  long window() {
    return limits.window();
  }

  /** The highest rate that has lately arrived, in bytes per nanosecond. */
  double maxBandwidth() {
    return model.maxBandwidth.rate();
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
    return bytesInFlight >= limits.window();
  }

  /** Whether the link has shown its limit, and we have lately been near it. */
  boolean isLinkFull() {
    return !bbr.isStartup();
  }

  /** Whether a new controller would do as well: nothing is in flight, and little was ever sent. */
  boolean isDispensable() {
    return bytesInFlight == 0 && bbr.isStartup() && model.bdpBytes() < SendLimits.INITIAL_WINDOW;
  }

  /** Whether it is we who fill it. A light sender may take a longer route for a full link. */
  boolean fillsLink() {
    return isLinkFull() && networkLimited;
  }

  /** Whether data may leave now. It is asked only when there is some. */
  boolean allows(long nowNs) {
    boolean blocked = isWindowFull() || !pacer.allows(nowNs);
    if (!blocked && (!followsLinkRate() || nowNs >= linkPacer.resumeNs(base.ns()))) {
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
    return keepsUp(nowNs)
        && !wasBlocked(nowNs)
        && bytesInFlight < limits.window() - limits.window() / 4
        && pacer.isHalfFull(nowNs);
  }

  /** Whether the link is not full, and no backlog has lasted for a round trip. */
  boolean keepsUp(long nowNs) {
    return bbr.isStartup() && waitingSinceNs > nowNs - link.rtt().smoothedNs();
  }

  /** When data may leave again, if no ack comes first. */
  long resumeNs() {
    if (isWindowFull()) {
      return Time.NEVER;
    }
    return Math.max(
        pacer.resumeNs(), followsLinkRate() ? linkPacer.resumeNs(base.ns()) : Time.LONG_AGO);
  }

  void onSent(SentPacket packet) {
    boolean queuing = bytesInFlight > BULK_BYTES && base.isQueued();
    int bytes = packet.wireBytes();
    // On a full link the pace is near our own rate, so only a lasting wait for it shows a limit.
    boolean paced =
        bbr.isStartup()
            ? !pacer.isHalfFull(packet.sentNs)
            : waitingSinceNs <= packet.sentNs - base.ns();
    round.onSent(bytes, queuing || paced || bytesInFlight > limits.window() / 2);
    packet.mark = delivery.mark(packet.sentNs, bytesInFlight, round);
    bytesInFlight += bytes;
    round.onInFlight(bytesInFlight);
    pacer.spend(bytes);
    linkPacer.onSent(packet.sentNs, bytes);
    if (packet.ackDelay > AckDelay.AFTER_HANDLER && packet.ackDelay != AckDelay.NONE) {
      limits.allowAckDelay(AckDelay.delayNs(packet.ackDelay));
    }
  }

  void onRttSample(long nowNs, SentPacket packet, long rttNs) {
    if (packet.mark != null) {
      packet.mark.round().onRttSample(rttNs);
    }
    base.follow(link.queueing());
    base.sample(nowNs, rttNs);
  }

  void onAcked(long nowNs, SentPacket packet) {
    DeliveryRateSampler.Mark mark = packet.mark;
    if (mark == null) {
      return;
    }
    delivery.onAcked(nowNs, packet, mark);
    ackedBytes += packet.wireBytes();
    roundAcked |= mark.round().equals(round);
    if (packet.state == SentPacket.State.IN_FLIGHT) {
      bytesInFlight -= packet.wireBytes();
      mark.round().onResolved(SentPacket.State.ACKED);
    } else if (!packet.inOutage) {
      mark.round().undoLoss();
    }
  }

  void onLost(SentPacket packet) {
    DeliveryRateSampler.Mark mark = packet.mark;
    if (mark != null) {
      bytesInFlight -= packet.wireBytes();
      mark.round().onResolved(packet.inOutage ? SentPacket.State.ABANDONED : packet.state);
    }
  }

  /** Returns to Startup: it was not the link that held us back. */
  void reenterStartup() {
    bbr.enterStartup();
  }

  /** Updates the model, once all of an ack's packets have been reported. */
  void afterAck(long nowNs, int datagramSize, long reorderingNs) {
    model.reorderingNs = reorderingNs;
    double rate = delivery.takeSample(base.ns());
    model.maxBandwidth.sample(rate);
    link.rate().onDelivery(rate);
    model.aggregation.onAck(nowNs, ackedBytes, model.maxBandwidth.rate(), limits.window());
    ackedBytes = 0;
    if (bbr.isStartup() && !unresolved.isEmpty() && unresolved.element().wasNetworkLimited()) {
      model.exitStartupOnCollapse(nowNs, unresolved.element().totals());
    }
    while (!unresolved.isEmpty() && unresolved.element().isResolved()) {
      model.onRoundResolved(nowNs, unresolved.remove(), datagramSize);
    }
    if (roundAcked && nowNs - round.startNs() >= SendLimits.TIME_SLICE_NS) {
      startRound(nowNs, datagramSize);
    } else {
      limits.update(nowNs, datagramSize, networkLimited);
    }
  }

  private boolean wasBlocked(long nowNs) {
    return nowNs - blockedNs < link.rtt().smoothedNs() + 20 * Time.MILLISECOND;
  }

  private boolean followsLinkRate() {
    return bbr.isStartup() && !base.isLocal() && link.rate().nsPerByte() > 0;
  }

  private void startRound(long nowNs, int datagramSize) {
    round.end(nowNs);
    unresolved.add(round);
    networkLimited = round.wasNetworkLimited();

    boolean backlogged = waitingSinceNs <= round.startNs();
    if (followsLinkRate()
        && backlogged
        && linkPacer.hasLastingBacklog(
            nowNs, link.rtt().smoothedNs(), link.queueing().isStanding())) {
      bbr.exitStartup(nowNs);
    } else if (!bbr.isStartup() && !backlogged && model.agreesWithLinkRate()) {
      bbr.enterStartup();
    }
    base.endRound();
    model.aggregation.endRound();
    boolean ages = networkLimited && bbr.phase() != Phase.PROBE_RTT;
    bbr.onRound(nowNs, networkLimited, limits.isDrained(bytesInFlight, datagramSize));
    if (ages) {
      model.maxBandwidth.age();
    }
    limits.update(nowNs, datagramSize, networkLimited);
    double startupPace = bbr.isStartup() ? pacer.rate() : Double.POSITIVE_INFINITY;
    round = new Round(nowNs, startupPace, bbr.phase());
    if (round.lowRate) {
      // Its first packet must not follow the last round's at that round's pace.
      pacer.pause(datagramSize);
    }
    roundAcked = false;
  }
}
