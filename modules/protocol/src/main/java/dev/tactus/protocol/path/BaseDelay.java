package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/** The round trip without a queue of our own, and when it must be measured anew. */
final class BaseDelay {
  /** On a shorter path, schedulers and batches set the pace, not the wire. */
  private static final long SHORTEST_NS = Time.MILLISECOND;

  private static final long MEMORY_NS = 10 * Time.SECOND;
  private static final long LEAST_AGE_NS = 500 * Time.MILLISECOND;

  /** Our window cannot keep the round trip at so many times the base. Others' traffic can. */
  private static final double FOREIGN_QUEUE = 2.2;

  private static final int FOREIGN_ROUNDS = 4;

  private long baseNs;
  private long seenNs;
  private long roundLeastNs = Time.NEVER;
  private long lastRoundLeastNs = Time.NEVER;
  private int queuedRounds;
  private boolean guessed = true;

  /** The guess stands until the first sample. */
  BaseDelay(long nowNs, long guessNs) {
    baseNs = guessNs;
    seenNs = nowNs;
  }

  long ns() {
    return Math.max(baseNs, SHORTEST_NS);
  }

  boolean isLocal() {
    return baseNs < SHORTEST_NS / 2;
  }

  void sample(long nowNs, long roundTripNs) {
    roundLeastNs = Math.min(roundLeastNs, roundTripNs);
    if (guessed || roundTripNs <= baseNs) {
      guessed = false;
      baseNs = roundTripNs;
      seenNs = nowNs;
    }
  }

  void endRound() {
    if (roundLeastNs != Time.NEVER) {
      queuedRounds = roundLeastNs > FOREIGN_QUEUE * ns() ? queuedRounds + 1 : 0;
      lastRoundLeastNs = roundLeastNs;
      roundLeastNs = Time.NEVER;
    }
  }

  /** Whether a queue stood at the bottleneck since the last round began. */
  boolean isQueued() {
    return Math.min(roundLeastNs, lastRoundLeastNs) > baseNs + baseNs / 8 + SHORTEST_NS;
  }

  boolean isOld(long nowNs) {
    return nowNs - seenNs > MEMORY_NS;
  }

  boolean isInDoubt(long nowNs) {
    return isOld(nowNs) || (queuedRounds >= FOREIGN_ROUNDS && nowNs - seenNs > LEAST_AGE_NS);
  }

  /** Believes the round that just ended, during which we kept no queue. */
  void renew(long nowNs) {
    if (lastRoundLeastNs != Time.NEVER) {
      baseNs = lastRoundLeastNs;
    }
    seenNs = nowNs;
    queuedRounds = 0;
  }
}
