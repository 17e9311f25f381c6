package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.BbrStateMachine.Phase;

/**
 * The congestion window, the pacing rate and the ack frequency that follow from a {@link
 * PathModel}.
 */
final class SendLimits {
  /** RFC 9002, section 7.2. */
  static final int INITIAL_WINDOW = 10 * MtuDiscovery.BASE_SIZE;

  private static final int SPARE_DATAGRAMS = 4;

  private static final int ACKS_PER_ROUND = 4;

  /** A path that holds fewer datagrams than this is paced at no more than the link's rate. */
  private static final int SHORT_PATH_DATAGRAMS = 12;

  /** The window holds more than the largest batch of acks, so that the next can be larger. */
  private static final double BATCH_GAIN = 1.5;

  /** On a local path the peer's thread may be off its core for a while, with the link idle. */
  private static final int LOCAL_SPARE_DATAGRAMS = 24;

  /**
   * There the queue is the peer's socket buffer, of which this leaves more than half free by
   * default.
   */
  private static final long MAX_LOCAL_WINDOW = 3 << 20;

  private static final double LOCAL_PACE_GAIN = 2;

  /** A round outlasts a scheduler's time slice, and the pacer makes up for a lost one. */
  static final long TIME_SLICE_NS = 4 * Time.MILLISECOND;

  private static final int MAX_STARTUP_BURST = 256 * 1024;

  /** A low-rate round stays below the delivery rate itself, however much loss we make up for. */
  private static final double LOW_RATE_SHARE = 0.85;

  /** However often a queue overflows, the window holds this share of the path. */
  private static final double MIN_PATH_SHARE = 0.7;

  /**
   * A round trip that stays at so many times the base shows a flow that takes all that we yield.
   */
  private static final double CONTESTED_DELAY = 1.8;

  /** Beside such a flow, overflows leave this share of the window. */
  private static final double MIN_CONTESTED_SHARE = 0.85;

  final Pacer pacer = new Pacer();
  private final LinkEstimates link;
  private final PathModel model;
  private final BaseDelay base;
  private long ackDelayNs;
  private long window;

  /** The part of the window that holds what has arrived, and waits for a delayed ack. */
  private long delayedAckBytes;

  SendLimits(LinkEstimates link, PathModel model) {
    this.link = link;
    this.model = model;
    base = model.base;
  }

  long window() {
    return window;
  }

  /** After so many bytes an ack is wanted at once. */
  long bytesPerAck(boolean dataWaits) {
    return (dataWaits ? window - delayedAckBytes : window) / acksPerRound();
  }

  /** Whether so much in flight leaves no queue worth draining. */
  boolean isDrained(long inFlight, int datagramSize) {
    return inFlight <= model.bdpBytes() + SPARE_DATAGRAMS * datagramSize;
  }

  /** Notes how long the peer may hold its ack. */
  void allowAckDelay(long delayNs) {
    ackDelayNs = delayNs;
  }

  /** Enough that some arrive. But acks that queue on a thin way back double the round trip. */
  int acksPerRound() {
    return base.recentNs() > 2 * base.ns() + TIME_SLICE_NS + 2 * link.queueing().jitterNs()
        ? ACKS_PER_ROUND / 2
        : Math.max(ACKS_PER_ROUND, link.lossIn().longestLikelyRun());
  }

  /** Follows the model. A {@code networkLimited} round is limited by us, not by the application. */
  void update(long nowNs, int datagramSize, boolean networkLimited) {
    Phase phase = model.bbr.phase();
    double rate = model.sendingRate();
    delayedAckBytes =
        networkLimited || !model.bbr.isStartup() ? 0 : (long) (phase.cwndGain * rate * ackDelayNs);
    window = windowFor(phase, datagramSize) + delayedAckBytes;
    double pace = phase.pacingGain * rate;
    double burst = Math.max(datagramSize, pace * TIME_SLICE_NS);
    if (model.bbr.isStartup()) {
      window += INITIAL_WINDOW;
      pace += INITIAL_WINDOW / (double) base.ns();
      burst = Math.max(burst, Math.min(INITIAL_WINDOW + window / 4.0, MAX_STARTUP_BURST));
    } else if (phase.isLowRate()) {
      pace =
          Math.min(
              pace,
              LOW_RATE_SHARE * Math.min(model.maxBandwidth.rate(), model.loss.usualArrivalRate()));
    } else if (base.isLocal()) {
      pace *= LOCAL_PACE_GAIN;
    } else if ((long) model.ceiling.bytes() <= window) {
      // The window leads, so that flows grow alike.
      pace = Phase.PROBE_BW_UP.pacingGain * rate;
      burst = Math.max(datagramSize, burst / 4);
    }
    if (phase == Phase.PROBE_BW_CRUISE && model.bdpBytes() < SHORT_PATH_DATAGRAMS * datagramSize) {
      // Samples of so few datagrams overrate the link, and its queue has little room for that.
      pace = Math.min(pace, 1 / link.rate().nsPerByte());
    }
    if (base.isLocal()) {
      window = Math.min(window, MAX_LOCAL_WINDOW);
      delayedAckBytes = Math.min(delayedAckBytes, window / 2);
    }
    double slowest = datagramSize / (2.0 * Math.max(base.ns(), link.rtt().smoothedNs()));
    pacer.set(nowNs, Math.max(pace, slowest), burst);
  }

  private long windowFor(Phase phase, int datagramSize) {
    long jitterNs = Math.min(link.rtt().variationNs(), base.ns() / 2);
    double lateNs = Math.min(1, phase.cwndGain) * model.reorderingNs / 2;
    double bytes = model.sendingRate() * (phase.cwndGain * (base.ns() + jitterNs) + lateNs);
    if (base.isLocal()) {
      return (long) bytes + (long) LOCAL_SPARE_DATAGRAMS * datagramSize;
    }
    if (phase == Phase.PROBE_RTT) {
      return (long)
          Math.max(
              bytes + Math.min(model.bdpBytes() / 2, SPARE_DATAGRAMS * datagramSize), datagramSize);
    }
    if (phase == Phase.STARTUP) {
      return (long) bytes + model.aggregation.extraBytes();
    }
    bytes =
        Math.max(bytes, model.bdpBytes() + BATCH_GAIN * model.aggregation.extraBytes())
            + SPARE_DATAGRAMS * datagramSize;
    double least = MIN_PATH_SHARE * model.bdpBytes() + datagramSize;
    if (base.recentNs() - link.queueing().jitterNs() > CONTESTED_DELAY * link.queueing().baseNs()) {
      least = Math.max(least, MIN_CONTESTED_SHARE * bytes);
    }

    return (long) Math.min(bytes, Math.max(model.ceiling.bytes(), least));
  }
}
