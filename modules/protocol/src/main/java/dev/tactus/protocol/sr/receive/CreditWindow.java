package dev.tactus.protocol.sr.receive;

/**
 * How far ahead a stream's credit should reach: as far as its sender asks, or, once room has been
 * short, twice as far as it has lately used.
 */
final class CreditWindow {
  private final long least;
  private long wanted;
  private long ceiling = Long.MAX_VALUE;
  private long measuredFromNs;
  private long measuredFrom;

  CreditWindow(long nowNs, long least) {
    this.least = least;
    wanted = least;
    measuredFromNs = nowNs;
  }

  /** Returns the window of a stream that has come this far. It grows back as it is used. */
  long bytes(long position) {
    return Math.min(wanted, Math.max(ceiling, 2 * (position - measuredFrom)));
  }

  void onWant(long bytes) {
    wanted = Math.max(least, bytes);
    ceiling = Long.MAX_VALUE;
  }

  /** The sender has just sent this far ahead. */
  void onUsed(long bytes) {
    wanted = Math.max(wanted, bytes);
    ceiling = Math.max(ceiling, bytes);
  }

  /**
   * Shrinks to twice the use in one period, and returns the credit that is worth keeping, which may
   * be none. Nothing changes until a whole period has been measured.
   */
  long shrinkToUse(long nowNs, long position, long periodNs) {
    long elapsedNs = nowNs - measuredFromNs;
    if (elapsedNs < periodNs) {
      return Long.MAX_VALUE;
    }
    long keep = (long) (2.0 * (position - measuredFrom) * periodNs / elapsedNs);
    ceiling = Math.max(least, keep);
    measuredFromNs = nowNs;
    measuredFrom = position;
    return keep;
  }
}
