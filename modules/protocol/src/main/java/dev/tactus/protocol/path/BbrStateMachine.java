package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/** Decides, a round at a time, how hard to press the link. */
final class BbrStateMachine {
  private static final int FLAT_ROUNDS = 3;
  private static final double OPEN_GROWTH = 1.25;
  private static final double PROBE_GROWTH = 1.12;
  private static final int CLEAR_PROBES = 3;
  private static final int CRUISE_ROUNDS = 6;
  private static final int MOST_DRAIN_ROUNDS = 4;
  private static final int REMEASURE_ROUNDS = 2;
  private static final int CALM_ROUNDS = 4;
  private static final long CALM_NS = 250 * Time.MILLISECOND;

  /** Each has a pace, in times the link's rate, and a window, in times the path's content. */
  enum Phase {
    /** Nothing shows that the link is full. */
    OPEN(3, 4),
    /** Empties the queue that finding the limit has built. */
    DRAIN(0.5, 2),
    CRUISE(1, 2),
    PROBE(1.25, 2),
    /** Gives back what the probe took. */
    YIELD(0.75, 2),
    /** Keeps no queue, so that the base delay shows. */
    REMEASURE(1, 0.25);

    final double paceGain;
    final double windowGain;

    Phase(double paceGain, double windowGain) {
      this.paceGain = paceGain;
      this.windowGain = windowGain;
    }

    boolean isGentle() {
      return this == DRAIN || this == YIELD;
    }
  }

  private final MaxBandwidthFilter capacity;
  private final BaseDelay base;
  private Phase phase = Phase.OPEN;
  private int rounds;
  private double rateToBeat;
  private int clearProbes;

  private int calmRounds;
  private long pressedNs;
  private long closedNs;

  BbrStateMachine(MaxBandwidthFilter capacity, BaseDelay base) {
    this.capacity = capacity;
    this.base = base;
  }

  Phase present() {
    return phase;
  }

  /** Probes that meet no queue and no loss show that the limit has moved, so it is sought anew. */
  void onProbeLanded(boolean clear) {
    clearProbes = clear ? clearProbes + 1 : 0;
    if (clearProbes >= CLEAR_PROBES) {
      open();
    }
  }

  long closedNs() {
    return closedNs;
  }

  boolean isOpen() {
    return phase == Phase.OPEN;
  }

  /**
   * Takes the end of a round; {@code drained} says that no more is in flight than the path holds.
   */
  void onRound(long nowNs, boolean pressed, boolean drained) {
    rounds++;

    if (isOpen()) {
      watchGrowth(nowNs, pressed);
      return;
    }
    calmRounds = pressed ? 0 : calmRounds + 1;
    pressedNs = pressed ? nowNs : pressedNs;
    if (calmRounds >= CALM_ROUNDS && nowNs - pressedNs >= CALM_NS) {
      open();
    } else {
      advance(nowNs, pressed, drained);
    }
  }

  void open() {
    enter(Phase.OPEN);
    capacity.lift();
    rateToBeat = 0;
  }

  /** The link is full. */
  void close(long nowNs) {
    closedNs = nowNs;

    pressedNs = nowNs;
    calmRounds = 0;
    clearProbes = 0;
    capacity.forgetOlder();
    enter(Phase.DRAIN);
  }

  private void watchGrowth(long nowNs, boolean pressed) {
    if (!pressed || capacity.rate() >= OPEN_GROWTH * rateToBeat) {
      rateToBeat = capacity.rate();
      rounds = 0;
    } else if (rounds >= FLAT_ROUNDS || base.isLongQueued()) {
      close(nowNs);
    }
  }

  private void advance(long nowNs, boolean pressed, boolean drained) {
    switch (phase) {
      case DRAIN -> {
        if (drained || rounds >= MOST_DRAIN_ROUNDS) {
          rateToBeat = 0;
          enter(Phase.CRUISE);
        }
      }
      case CRUISE -> cruise(nowNs, pressed);
      case PROBE -> enter(Phase.YIELD);
      case YIELD -> enter(Phase.CRUISE);
      case REMEASURE -> {
        if (rounds >= REMEASURE_ROUNDS) {
          base.renew(nowNs);
          enter(Phase.CRUISE);
        }
      }
      case OPEN -> throw new IllegalStateException("an open link has no cycle");
    }
  }

  /** A probe that found more room is followed by another at once. */
  private void cruise(long nowNs, boolean pressed) {
    if (!pressed) {
      return;
    }
    if (base.isInDoubt(nowNs)) {
      enter(Phase.REMEASURE);
    } else if (rounds >= CRUISE_ROUNDS
        || clearProbes > 0
        || capacity.rate() >= PROBE_GROWTH * rateToBeat) {
      rateToBeat = capacity.rate();
      enter(Phase.PROBE);
    }
  }

  private void enter(Phase next) {
    phase = next;
    rounds = 0;
  }
}
