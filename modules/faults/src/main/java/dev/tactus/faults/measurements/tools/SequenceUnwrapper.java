package dev.tactus.faults.measurements.tools;

import dev.tactus.faults.measurements.core.RttSample;

/**
 * Says what a step back in ping's 16-bit numbers means: that they wrapped, that a reply is late, or
 * that ping was started again.
 */
final class SequenceUnwrapper {
  static final long RESTART = -1;

  private static final int WRAP = 65_536;

  /** How far a reply may be behind, and how long an outage across the wrap may be. */
  private static final int WINDOW = 4_096;

  /** The first reply of a new run is taken to have a number up to this. */
  private static final int START = 16;

  private SequenceUnwrapper() {}

  /**
   * Returns the probe's number within the run, or {@link #RESTART}.
   *
   * @param roundTripNs that of the reply, or {@link RttSample#LOST} for a line that reports none
   * @param whole whether the run has its header, as a second run would then have had too
   */
  static long unwrap(ProbeRun run, long printed, long roundTripNs, boolean whole) {
    if (run.isEmpty()) {
      return printed;
    }
    long highest = run.highest();
    long ahead = Math.floorMod(printed - highest, WRAP);
    long behind = Math.floorMod(highest - printed, WRAP);
    if (behind < WINDOW && behind <= highest && isLate(run, highest - behind, roundTripNs, whole)) {
      return highest - behind;
    }
    boolean forward = printed % WRAP > highest % WRAP;
    boolean wrapped =
        ahead > 0 && (printed > START ? ahead < (whole ? WRAP / 2 : WINDOW) : ahead <= 4 * START);
    return forward || wrapped ? highest + ahead : RESTART;
  }

  private static boolean isLate(ProbeRun run, long number, long roundTripNs, boolean whole) {
    long behind = run.highest() - number;
    if (run.isAnswered(number)) {
      // A redirect may follow its reply, and a reply may be repeated without a remark.
      return roundTripNs == RttSample.LOST ? behind == 0 || number > 1 : whole && number > 1;
    }
    if (roundTripNs == RttSample.LOST) {
      return behind <= 4 * START && (whole || number >= run.lowest());
    }
    // It was sent before the newest and came after it, so it took longer by at least the intervals.
    long leastIntervalNs = whole || number >= run.lowest() ? 0 : 100_000_000;
    return roundTripNs
        >= run.roundTripNs(run.highest()) * 0.9 + (double) (behind * leastIntervalNs);
  }
}
