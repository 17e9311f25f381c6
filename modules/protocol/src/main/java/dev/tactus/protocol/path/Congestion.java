package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;
import java.util.Arrays;

/**
 * A paced window after BBR, version 1: it sends at the highest recent delivery rate, and keeps
 * twice the path's content in flight.
 *
 * <p>It departs from BBR in one way. BBR's probe of 1.25 cannot outrun a loss of 20%, so its
 * estimate decays. Here the rate is divided by the share that arrives while we send gently. Loss
 * that we cause vanishes at such times, so it is never made up for.
 */
final class Congestion {
  private static final double STARTUP_GAIN = 2.885;
  private static final double WINDOW_GAIN = 2;
  private static final double[] CYCLE_GAINS = {1.25, 0.75, 1, 1, 1, 1, 1, 1};
  private static final int FIRST_WINDOW = 32 * DatagramSize.BASE;
  private static final int RATE_MEMORY_ROUNDS = 10;
  private static final double MOST_RANDOM_LOSS = 0.5;
  private static final long SHORTEST_MEMORY_NS = 10 * Time.SECOND;
  private static final long REMEASURE_NS = 200 * Time.MILLISECOND;

  /** On a shorter path, schedulers and batches set the pace, not the wire. */
  private static final long SHORTEST_ROUND_NS = Time.MILLISECOND;

  private enum Phase {
    STARTUP,
    DRAIN,
    CYCLE,
    REMEASURE
  }

  private final DeliveryRate delivery = new DeliveryRate();
  private final Pacer pacer = new Pacer();
  private final LossEstimate randomLoss = new LossEstimate();
  private final double[] roundRates = new double[RATE_MEMORY_ROUNDS];
  private Phase phase = Phase.STARTUP;
  private long phaseStartNs;
  private int cycleStep;
  private int round;
  private long roundStartNs;
  private long roundEndsAtDelivered;
  private double rate;
  private double startupRate;
  private int flatRounds;
  private long shortestNs;
  private long shortestSeenNs = Time.LONG_AGO;
  private long inFlight;
  private long window = FIRST_WINDOW;

  Congestion(long nowNs, long roundTripNs) {
    shortestNs = roundTripNs;
    pace(nowNs);
  }

  long window() {
    return window;
  }

  boolean isWindowFull() {
    return inFlight >= window;
  }

  boolean allows(long nowNs) {
    return !isWindowFull() && pacer.allows(nowNs);
  }

  /** When data may leave again, if no ack comes first. */
  long resumeNs() {
    return isWindowFull() ? Time.NEVER : pacer.resumeNs();
  }

  void onIdle() {
    if (!isWindowFull()) {
      delivery.onIdle(inFlight);
    }
  }

  void onSent(SentPacket packet) {
    packet.mark = delivery.mark(packet.sentNs, inFlight, gain() < 1);
    inFlight += packet.bytes;
    pacer.spend(packet.bytes);
  }

  void onRoundTrip(long nowNs, long roundTripNs) {
    boolean stale = nowNs - shortestSeenNs > SHORTEST_MEMORY_NS;
    if (stale && phase == Phase.CYCLE && !delivery.isIdle()) {
      enter(nowNs, Phase.REMEASURE);
    }
    if (stale || roundTripNs <= shortestNs) {
      shortestNs = roundTripNs;
      shortestSeenNs = nowNs;
    }
  }

  void onArrived(long nowNs, SentPacket packet) {
    DeliveryRate.Mark mark = packet.mark;
    if (mark != null) {
      delivery.onArrived(nowNs, packet, mark);
      if (packet.fate == SentPacket.Fate.OPEN) {
        land(packet, mark, false);
      }
    }
  }

  void onGone(SentPacket packet) {
    DeliveryRate.Mark mark = packet.mark;
    if (mark != null) {
      land(packet, mark, true);
    }
  }

  /** Updates the model, once all of an ack's packets have been reported. */
  void afterAck(long nowNs, int datagramSize) {
    DeliveryRate.Sample sample = delivery.take();
    if (sample == null) {
      return;
    }
    boolean idle = sample.mark().idle();
    if (sample.mark().delivered() >= roundEndsAtDelivered
        && nowNs - roundStartNs >= SHORTEST_ROUND_NS) {
      startRound(nowNs, idle);
    }
    if (sample.intervalNs() >= shortestNs && (!idle || sample.rate() > rate)) {
      roundRates[round] = Math.max(roundRates[round], sample.rate());
      rate = Arrays.stream(roundRates).max().orElse(0);
    }
    advance(nowNs);
    resize(datagramSize);
    pace(nowNs);
  }

  private void land(SentPacket packet, DeliveryRate.Mark mark, boolean lost) {
    inFlight -= packet.bytes;
    if (mark.gentle() && packet.fate != SentPacket.Fate.ABANDONED) {
      randomLoss.observe(lost);
    }
  }

  private void startRound(long nowNs, boolean idle) {
    roundEndsAtDelivered = delivery.delivered();
    roundStartNs = nowNs;
    if (idle || phase == Phase.REMEASURE) {
      return;
    }
    round = (round + 1) % RATE_MEMORY_ROUNDS;
    roundRates[round] = 0;
    if (rate >= 1.25 * startupRate) {
      startupRate = rate;
      flatRounds = 0;
    } else {
      flatRounds++;
    }
  }

  private void advance(long nowNs) {
    long ageNs = nowNs - phaseStartNs;
    switch (phase) {
      case STARTUP -> {
        if (flatRounds >= 3) {
          enter(nowNs, Phase.DRAIN);
        }
      }
      case DRAIN -> {
        if (inFlight <= Math.max(FIRST_WINDOW, content())) {
          enter(nowNs, Phase.CYCLE);
        }
      }
      case CYCLE -> {
        if (ageNs > roundNs()) {
          cycleStep = (cycleStep + 1) % CYCLE_GAINS.length;
          phaseStartNs = nowNs;
        }
      }
      case REMEASURE -> {
        if (ageNs > Math.max(REMEASURE_NS, 2 * shortestNs)) {
          enter(nowNs, Phase.CYCLE);
        }
      }
    }
  }

  private void enter(long nowNs, Phase next) {
    phase = next;
    phaseStartNs = nowNs;
    cycleStep = 1;
  }

  private void resize(int datagramSize) {
    double wanted =
        switch (phase) {
          case STARTUP -> Math.max(FIRST_WINDOW, STARTUP_GAIN * content());
          case REMEASURE -> content() / 2;
          case DRAIN, CYCLE -> WINDOW_GAIN * content();
        };
    window = (long) wanted + 4L * datagramSize;
  }

  private void pace(long nowNs) {
    double least = phase == Phase.STARTUP ? FIRST_WINDOW : 4 * DatagramSize.BASE;
    pacer.setRate(nowNs, gain() * Math.max(sendingRate(), least / roundNs()));
  }

  private double gain() {
    return switch (phase) {
      case STARTUP -> STARTUP_GAIN;
      case DRAIN -> 1 / STARTUP_GAIN;
      case CYCLE -> CYCLE_GAINS[cycleStep];
      case REMEASURE -> 1;
    };
  }

  private double sendingRate() {
    return rate / (1 - Math.min(MOST_RANDOM_LOSS, randomLoss.rate()));
  }

  /** The bytes that the path holds without a queue. */
  private double content() {
    return sendingRate() * roundNs();
  }

  private long roundNs() {
    return Math.max(shortestNs, SHORTEST_ROUND_NS);
  }
}
