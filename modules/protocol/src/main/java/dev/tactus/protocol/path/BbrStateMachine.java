package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * BBR's states: Startup, Drain, the ProbeBandwidth cycle and ProbeRtt. It advances once a round.
 * Unlike BBR, a sender that stays application-limited returns to Startup.
 */
final class BbrStateMachine {
  private static final int FLAT_ROUNDS = 3;
  private static final double STARTUP_GROWTH = 1.25;
  private static final double PROBE_GROWTH = 1.12;
  private static final int CLEAR_PROBES = 3;
  private static final int CRUISE_ROUNDS = 6;
  private static final int MAX_DRAIN_ROUNDS = 4;
  private static final int PROBE_RTT_ROUNDS = 2;
  private static final int APP_LIMITED_ROUNDS = 4;
  private static final long APP_LIMITED_NS = 250 * Time.MILLISECOND;

  /**
   * Each has a pacing gain, on the bandwidth, and a window gain, on the bandwidth-delay product.
   */
  enum Phase {
    /** Nothing shows that the link is full. */
    STARTUP(3, 4),
    /** Empties the queue that finding the limit has built. */
    DRAIN(0.5, 2),
    PROBE_BW_CRUISE(1, 2),
    PROBE_BW_UP(1.25, 2),
    /** Drains the queue that probing has built. */
    PROBE_BW_DOWN(0.75, 2),
    /** Keeps no queue, so that the base delay shows. */
    PROBE_RTT(1, 0.25);

    final double pacingGain;
    final double cwndGain;

    Phase(double pacingGain, double cwndGain) {
      this.pacingGain = pacingGain;
      this.cwndGain = cwndGain;
    }

    boolean isLowRate() {
      return this == DRAIN || this == PROBE_BW_DOWN;
    }
  }

  private final MaxBandwidthFilter maxBandwidth;
  private final BaseDelay base;
  private Phase phase = Phase.STARTUP;
  private int rounds;
  private double rateToBeat;
  private int clearProbes;

  private int appLimitedRounds;
  private long networkLimitedNs;
  private long startupExitNs;

  BbrStateMachine(MaxBandwidthFilter maxBandwidth, BaseDelay base) {
    this.maxBandwidth = maxBandwidth;
    this.base = base;
  }

  Phase phase() {
    return phase;
  }

  /** Probes that meet no queue and no loss show that the limit has moved, so it is sought anew. */
  void onProbeResolved(boolean clear) {
    clearProbes = clear ? clearProbes + 1 : 0;
    if (clearProbes >= CLEAR_PROBES) {
      enterStartup();
    }
  }

  long startupExitNs() {
    return startupExitNs;
  }

  boolean isStartup() {
    return phase == Phase.STARTUP;
  }

  /**
   * Takes the end of a round; {@code drained} says that no more is in flight than the path holds.
   */
  void onRound(long nowNs, boolean networkLimited, boolean drained) {
    rounds++;

    if (isStartup()) {
      checkFullBandwidth(nowNs, networkLimited);
      return;
    }
    appLimitedRounds = networkLimited ? 0 : appLimitedRounds + 1;
    networkLimitedNs = networkLimited ? nowNs : networkLimitedNs;
    if (appLimitedRounds >= APP_LIMITED_ROUNDS && nowNs - networkLimitedNs >= APP_LIMITED_NS) {
      enterStartup();
    } else {
      advance(nowNs, networkLimited, drained);
    }
  }

  void enterStartup() {
    enter(Phase.STARTUP);
    maxBandwidth.lift();
    rateToBeat = 0;
  }

  /** The link is full. */
  void exitStartup(long nowNs) {
    startupExitNs = nowNs;

    networkLimitedNs = nowNs;
    appLimitedRounds = 0;
    clearProbes = 0;
    maxBandwidth.forgetOlder();
    enter(Phase.DRAIN);
  }

  private void checkFullBandwidth(long nowNs, boolean networkLimited) {
    if (!networkLimited || maxBandwidth.rate() >= STARTUP_GROWTH * rateToBeat) {
      rateToBeat = maxBandwidth.rate();
      rounds = 0;
    } else if (rounds >= FLAT_ROUNDS || base.isLongQueued()) {
      exitStartup(nowNs);
    }
  }

  private void advance(long nowNs, boolean networkLimited, boolean drained) {
    switch (phase) {
      case DRAIN -> {
        if (drained || rounds >= MAX_DRAIN_ROUNDS) {
          rateToBeat = 0;
          enter(Phase.PROBE_BW_CRUISE);
        }
      }
      case PROBE_BW_CRUISE -> cruise(nowNs, networkLimited);
      case PROBE_BW_UP -> enter(Phase.PROBE_BW_DOWN);
      case PROBE_BW_DOWN -> enter(Phase.PROBE_BW_CRUISE);
      case PROBE_RTT -> {
        if (rounds >= PROBE_RTT_ROUNDS) {
          base.renew(nowNs);
          enter(Phase.PROBE_BW_CRUISE);
        }
      }
      case STARTUP -> throw new IllegalStateException("Startup is no part of the cycle");
    }
  }

  /** A probe that found more room is followed by another at once. */
  private void cruise(long nowNs, boolean networkLimited) {
    if (!networkLimited) {
      return;
    }
    if (base.isExpired(nowNs)) {
      enter(Phase.PROBE_RTT);
    } else if (rounds >= CRUISE_ROUNDS
        || clearProbes > 0
        || maxBandwidth.rate() >= PROBE_GROWTH * rateToBeat) {
      rateToBeat = maxBandwidth.rate();
      enter(Phase.PROBE_BW_UP);
    }
  }

  private void enter(Phase next) {
    phase = next;
    rounds = 0;
  }
}
