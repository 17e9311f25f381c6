package dev.tactus.protocol.path;

/**
 * Notices a shallow queue that overflows now and then without ever standing: packets that meet a
 * queue are lost more often than the rest. It is a cumulative sum (Page's test).
 */
final class OverflowDetector {
  /** The log-likelihood at which that is accepted. */
  private static final double EVIDENCE_THRESHOLD = 5;

  /** Of the packets that meet a nearly full queue, so many more are lost. */
  private static final double OVERFLOW_LOSS = 0.25;

  private double evidence;

  /** Takes the fate of a packet that met a queue, and returns whether it shows an overflow. */
  boolean observe(boolean lost, double randomLoss) {
    double overflowing = randomLoss + OVERFLOW_LOSS * (1 - randomLoss);
    double ratio = lost ? overflowing / randomLoss : 1 - OVERFLOW_LOSS;
    evidence = Math.max(0, Math.min(EVIDENCE_THRESHOLD, evidence + StrictMath.log(ratio)));
    return evidence == EVIDENCE_THRESHOLD;
  }
}
