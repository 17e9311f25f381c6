package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.Phases.Phase;
import dev.tactus.protocol.wire.Answer;
import java.util.ArrayDeque;

/**
 * A pace and a window after BBR: both follow from the link's {@link Capacity} and {@link
 * BaseDelay}, by gains that the {@link Phases} choose. {@code docs/congestion.md} gives the
 * reasons.
 */
final class Congestion {
  private static final int FIRST_WINDOW = 32 * DatagramSize.BASE;
  private static final int SPARE_DATAGRAMS = 4;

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
  private static final double GENTLE_SHARE = 0.9;

  /** A round that loses more than this was sent into an outage, or into a much slower link. */
  private static final double COLLAPSE_LOSS = 0.7;

  private static final int COLLAPSE_PACKETS = 32;

  private final RoundTrip roundTrip;
  private final DeliveryRate delivery = new DeliveryRate();
  private final Capacity capacity = new Capacity();
  private final LossCause loss = new LossCause();
  private final Pacer pacer = new Pacer();
  private final BaseDelay base;
  private final Phases phases;
  private final ArrayDeque<Round> landing = new ArrayDeque<>(2);
  private Round round;
  private boolean roundAnswered;
  private boolean pressed;
  private long cruisingSinceNs = Time.NEVER;
  private long ackDelayNs;
  private long inFlight;
  private long window;

  /** The part of the window that holds what has arrived, and waits for a lazy ack. */
  private long lazyBytes;

  Congestion(long nowNs, RoundTrip roundTrip) {
    this.roundTrip = roundTrip;
    base = new BaseDelay(nowNs, roundTrip.smoothedNs());
    phases = new Phases(capacity, base);
    setLimits(nowNs, DatagramSize.BASE);
    round = new Round(nowNs, pacer.rate(), false);
  }

  long window() {
    return window;
  }

  long capacity() {
    return isLinkFull() ? (long) (sendingRate() * Time.SECOND) : 0;
  }

  long queueingDelay() {
    return Math.max(0, roundTrip.smoothedNs() - base.ns());
  }

  /** After so many bytes an ack is wanted at once. */
  long bytesPerAck(boolean dataWaits) {
    return (dataWaits ? window - lazyBytes : window) / 4;
  }

  boolean isWindowFull() {
    return inFlight >= window;
  }

  /** Whether the link has shown its limit, and we have lately been near it. */
  boolean isLinkFull() {
    return !phases.isOpen();
  }

  boolean allows(long nowNs) {
    return !isWindowFull() && pacer.allows(nowNs);
  }

  /** Whether more could leave, and still leave room for the messages that come next. */
  boolean hasSpareRoom(long nowNs) {
    return inFlight < window - window / 4 && pacer.isHalfFull(nowNs);
  }

  /** When data may leave again, if no ack comes first. */
  long resumeNs() {
    return isWindowFull() ? Time.NEVER : pacer.resumeNs();
  }

  void onSent(SentPacket packet) {
    boolean queuing = inFlight > BULK_BYTES && base.isQueued();
    round.onSent(
        packet.bytes, queuing || inFlight > window / 2 || !pacer.isHalfFull(packet.sentNs));
    packet.mark = delivery.mark(packet.sentNs, inFlight, round);
    inFlight += packet.bytes;
    pacer.spend(packet.bytes);
    if (packet.answer > Answer.HANDLED && packet.answer != Answer.NONE) {
      ackDelayNs = Answer.delayNs(packet.answer);
    }
  }

  void onRedundancy() {
    phases.onRedundancy();
  }

  void onRoundTrip(long nowNs, long roundTripNs) {
    base.sample(nowNs, roundTripNs);
  }

  void onArrived(long nowNs, SentPacket packet) {
    DeliveryRate.Mark mark = packet.mark;
    if (mark == null) {
      return;
    }
    delivery.onArrived(nowNs, packet, mark);
    roundAnswered |= mark.round().equals(round);
    if (packet.fate == SentPacket.Fate.OPEN) {
      inFlight -= packet.bytes;
      mark.round().onLanded(SentPacket.Fate.ARRIVED);
    } else {
      mark.round().pardon();
    }
  }

  void onGone(SentPacket packet) {
    DeliveryRate.Mark mark = packet.mark;
    if (mark != null) {
      inFlight -= packet.bytes;
      mark.round().onLanded(packet.fate);
    }
  }

  /** Forgets that the link was full: what held us back was something else. */
  void reopen(long nowNs) {
    phases.open(nowNs);
    cruisingSinceNs = Time.NEVER;
  }

  /** Updates the model, once all of an ack's packets have been reported. */
  void afterAck(long nowNs, int datagramSize) {
    capacity.sample(delivery.take(base.ns()));
    while (!landing.isEmpty() && landing.element().hasLanded()) {
      judge(nowNs, landing.remove());
    }
    if (roundAnswered && nowNs - round.startNs() >= TIME_SLICE_NS) {
      startRound(nowNs, datagramSize);
    } else {
      setLimits(nowNs, datagramSize);
    }
  }

  private void judge(long nowNs, Round landed) {
    Round.Batch batch = landed.batch();
    boolean collapsed = batch.packets() >= COLLAPSE_PACKETS && batch.loss() > COLLAPSE_LOSS;
    if (collapsed && landed.startNs() >= cruisingSinceNs) {
      capacity.restartAt(batch.arrivalRate());
      reopen(nowNs);
    } else if (landed.gentle && !collapsed) {
      loss.onGentle(batch, base.isQueued());
    }
    loss.onRound(batch, base.isQueued());
    if (loss.followsRate(batch) && phases.isOpen()) {
      phases.close(nowNs);
    }
  }

  private void startRound(long nowNs, int datagramSize) {
    round.end(nowNs);
    landing.add(round);
    pressed = round.wasPressed();
    base.endRound();
    boolean ages = pressed && phases.present() != Phase.REMEASURE;
    phases.onRound(nowNs, pressed, inFlight <= sendingRate() * base.ns() + 4 * datagramSize);
    if (ages) {
      capacity.age();
    }
    boolean cruising = !phases.isOpen() && phases.present() != Phase.DRAIN;
    cruisingSinceNs = cruising ? Math.min(cruisingSinceNs, nowNs) : Time.NEVER;
    setLimits(nowNs, datagramSize);
    round = new Round(nowNs, pacer.rate(), phases.present().isGentle());
    roundAnswered = false;
  }

  private void setLimits(long nowNs, int datagramSize) {
    Phase phase = phases.present();
    double rate = sendingRate();
    long jitterNs = Math.min(roundTrip.deviationNs(), base.ns() / 2);
    lazyBytes = pressed || !phases.isOpen() ? 0 : (long) (phase.windowGain * rate * ackDelayNs);
    long spare = (long) (base.isLocal() ? LOCAL_SPARE_DATAGRAMS : SPARE_DATAGRAMS) * datagramSize;
    double gain = phase.windowGain * (phases.isOpen() ? 1 : loss.restraint());
    window = (long) (gain * rate * (base.ns() + jitterNs)) + lazyBytes + spare;
    double pace = phase.paceGain * rate;
    double burst = Math.max(datagramSize, pace * TIME_SLICE_NS);
    if (phases.isOpen()) {
      window += FIRST_WINDOW;
      pace += FIRST_WINDOW / (double) base.ns();
      burst = Math.max(burst, Math.min(FIRST_WINDOW + window / 4.0, LARGEST_OPEN_BURST));
    } else if (phase.isGentle()) {
      pace = Math.min(pace, GENTLE_SHARE * capacity.rate());
    } else if (base.isLocal()) {
      pace *= LOCAL_PACE_GAIN;
    }
    if (base.isLocal()) {
      window = Math.min(window, LARGEST_LOCAL_WINDOW);
      lazyBytes = Math.min(lazyBytes, window / 2);
    }
    double slowest = 2.0 * DatagramSize.BASE / Math.max(base.ns(), roundTrip.smoothedNs());
    pacer.set(nowNs, Math.max(pace, slowest), burst);
  }

  /** The rate at which the link's capacity arrives, in spite of its random loss. */
  private double sendingRate() {
    return capacity.rate() / (1 - loss.randomLoss());
  }
}
