package dev.tactus.protocol.sr.receive;

/**
 * A stream's flow-control window: as large as its sender asks, or, once the receive buffer has been
 * short, twice what it has lately used.
 */
final class CreditWindow {
  private final long min;
  private long wanted;
  private long cap = Long.MAX_VALUE;
  private long measuredFromNs;
  private long measuredFrom;

  CreditWindow(long nowNs, long min) {
    this.min = min;
    wanted = min;
    measuredFromNs = nowNs;
  }

  /** Returns the window of a stream that has come this far. It grows back as it is used. */
  long bytes(long position) {
    return Math.min(wanted, Math.max(cap, 2 * (position - measuredFrom)));
  }

  void onWant(long bytes) {
    wanted = Math.max(min, bytes);
    cap = Long.MAX_VALUE;
  }

  /** The sender has just sent this far ahead. */
  void onUsed(long bytes) {
    wanted = Math.max(wanted, bytes);
    cap = Math.max(cap, bytes);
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
    cap = Math.max(min, keep);
    measuredFromNs = nowNs;
    measuredFrom = position;
    return keep;
  }
}
