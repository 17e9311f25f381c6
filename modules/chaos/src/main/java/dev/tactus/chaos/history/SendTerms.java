package dev.tactus.chaos.history;

import org.jspecify.annotations.Nullable;

/**
 * How a message was sent.
 *
 * @param deadlineMs infinite if there is none, and 0 if the history does not give its length
 * @param worth whether the sender allowed giving up on it
 * @param key a later message of its channel with this key may replace it
 * @param request whether it is a call, which has no order and passes no store
 */
public record SendTerms(
    boolean ordered, double deadlineMs, boolean worth, @Nullable String key, boolean request) {
  /** An ordered message that waits for its peer, however long. */
  public static final SendTerms PLAIN =
      new SendTerms(true, Double.POSITIVE_INFINITY, false, null, false);

  /** Says whether there is a deadline. */
  public boolean hasDeadline() {
    return Double.isFinite(deadlineMs);
  }
}
