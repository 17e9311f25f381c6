package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * The round trip without a queue of our own, and when it must be measured anew: BBR's {@code
 * min_rtt}.
 */
final class BaseDelay {
  /** On a shorter path, schedulers and batches set the pace, not the wire. */
  private static final long MIN_RTT_NS = Time.MILLISECOND;

  /** The base is old after this time, or after so many round trips if that is longer. */
  private static final long MEMORY_NS = 10 * Time.SECOND;

  private static final int MEMORY_ROUND_TRIPS = 64;
  private static final long MIN_AGE_NS = 500 * Time.MILLISECOND;

  /** Our window cannot keep the round trip at so many times the base. Others' traffic can. */
  private static final double FOREIGN_QUEUE = 2.2;

  private static final int FOREIGN_ROUNDS = 4;

  private static final long LONG_QUEUE_NS = 50 * Time.MILLISECOND;

  private static final int SPAN_ROUNDS = 4;

  private long baseNs;
  private long jitterNs;
  private long seenNs;
  private long roundLeastNs = Time.NEVER;
  private long lastRoundLeastNs = Time.NEVER;
  private long spanLeastNs = Time.NEVER;
  private long lastSpanLeastNs;
  private int spanRounds;
  private long leastAgeNs = MIN_AGE_NS;
  private int queuedRounds;
  private boolean guessed = true;

  /** The guess stands until the first sample. */
  BaseDelay(long nowNs, long guessNs) {
    baseNs = guessNs;
    seenNs = nowNs;
  }

  long ns() {
    return Math.max(baseNs, MIN_RTT_NS);
  }

  /** The least round trip of the last few rounds. It includes a queue that never drains. */
  long recentNs() {
    return Math.max(ns(), Math.min(spanLeastNs, lastSpanLeastNs));
  }

  boolean isLocal() {
    return baseNs < MIN_RTT_NS / 2;
  }

  void sample(long nowNs, long rttNs) {
    roundLeastNs = Math.min(roundLeastNs, rttNs);
    if (guessed || rttNs <= baseNs) {
      guessed = false;
      baseNs = rttNs;
      seenNs = nowNs;
    }
  }

  void endRound() {
    if (roundLeastNs != Time.NEVER) {
      queuedRounds = roundLeastNs > FOREIGN_QUEUE * ns() + jitterNs ? queuedRounds + 1 : 0;
      if (++spanRounds == SPAN_ROUNDS) {
        spanRounds = 0;
        lastSpanLeastNs = spanLeastNs;
        spanLeastNs = Time.NEVER;
      }
      spanLeastNs = Math.min(spanLeastNs, roundLeastNs);
      lastRoundLeastNs = roundLeastNs;
      roundLeastNs = Time.NEVER;
    }
  }

  /** Whether a queue stood at the bottleneck since the last round began. */
  boolean isQueued() {
    return isQueue(Math.min(roundLeastNs, lastRoundLeastNs));
  }

  boolean isQueue(long rttNs) {
    return rttNs > baseNs + baseNs / 8 + MIN_RTT_NS + jitterNs + jitterNs / 2;
  }

  /** Whether the whole last round met a queue of more than a round trip, and no mere pause. */
  boolean isLongQueued() {
    return queuedRounds > 0 && lastRoundLeastNs > baseNs + LONG_QUEUE_NS;
  }

  /** Follows the jitter, and a path that has grown longer. */
  void follow(QueueingDelayEstimator queueing) {
    baseNs = Math.max(baseNs, queueing.baseNs());
    jitterNs = queueing.jitterNs();
  }

  boolean isExpired(long nowNs) {
    return nowNs - seenNs > Math.max(MEMORY_NS, MEMORY_ROUND_TRIPS * baseNs)
        || (queuedRounds >= FOREIGN_ROUNDS && nowNs - seenNs > leastAgeNs);
  }

  /** Takes the minimum of the round that just ended, during which we kept no queue. */
  void renew(long nowNs) {
    // Each measurement costs two rounds, so repeated ones are spaced ever further apart.
    leastAgeNs = nowNs - seenNs >= MEMORY_NS ? MIN_AGE_NS : 4 * leastAgeNs;
    if (lastRoundLeastNs != Time.NEVER) {
      baseNs = lastRoundLeastNs;
    }
    seenNs = nowNs;
    queuedRounds = 0;
  }
}
