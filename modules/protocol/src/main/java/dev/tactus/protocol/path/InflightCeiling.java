package dev.tactus.protocol.path;

/**
 * The most that may be in flight since the bottleneck's queue last overflowed: BBR's {@code
 * inflight_longterm}. It falls by a share and rises by the same amount for all, so flows that share
 * a shallow queue converge on equal parts of it.
 */
final class InflightCeiling {
  private static final double BACK_OFF = 0.75;

  /** Each round's rise is so many datagrams more than the last's, as in H-TCP. */
  private static final double GROWTH = 0.2;

  /** Or this share of a ceiling so large that datagrams do not count. */
  private static final double RELATIVE_GROWTH = 0.001;

  private double bytes = Double.POSITIVE_INFINITY;
  private long clearRounds;
  private long loweredNs = Long.MIN_VALUE;

  double bytes() {
    return bytes;
  }

  /** Whether it would cut short a probe of a path that holds so many bytes. */
  boolean binds(double bdpBytes) {
    return bytes < 2 * bdpBytes;
  }

  /** Takes a round that lost packets to a full queue. One sent before the last fall is no news. */
  void onOverflow(long nowNs, Round round) {
    if (round.startNs() >= loweredNs) {
      bytes = BACK_OFF * round.maxInFlight();

      loweredNs = nowNs;
      clearRounds = 0;
    }
  }

  void onClearRound(int datagramSize) {
    clearRounds++;
    bytes += clearRounds * Math.max(GROWTH * datagramSize, RELATIVE_GROWTH * bytes);
  }

  void lift() {
    bytes = Double.POSITIVE_INFINITY;
  }
}
