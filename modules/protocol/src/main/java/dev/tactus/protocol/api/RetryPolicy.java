package dev.tactus.protocol.api;

/**
 * How often a handler that throws is given a message, and how long its channel waits in between.
 *
 * @param firstPauseNs each further pause is twice as long, up to 64 times this
 */
public record RetryPolicy(int attempts, long firstPauseNs) {
  public static final RetryPolicy NONE = new RetryPolicy(1, 0);
  public static final long LONGEST_FIRST_PAUSE_NS = 86_400 * Time.SECOND;

  private static final int MOST_DOUBLINGS = 6;

  public boolean retries() {
    return attempts > 1;
  }

  /** Returns how long after its nth failure a handler gets a message again, or never. */
  public long pauseAfterNs(int failures) {
    return failures >= attempts
        ? Time.NEVER
        : firstPauseNs << Math.min(failures - 1, MOST_DOUBLINGS);
  }
}
