package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Time;
import java.util.Arrays;

/**
 * The byte by which each packet says how long its ack and its confirmations may be delayed, like
 * QUIC's {@code max_ack_delay}. A lower code is sooner.
 */
public final class AckDelay {
  /** At once, as the congestion window or a retransmission depends on it. */
  public static final int IMMEDIATE = 0;

  /** As soon as the handler has finished, so that one datagram acks and confirms. */
  public static final int AFTER_HANDLER = 1;

  /** The packet is not ack-eliciting. */
  public static final int NONE = 255;

  /** The longest that an ack waits for a handler. */
  public static final long HANDLER_GRACE_NS = Time.MILLISECOND;

  /** The codes after {@link #AFTER_HANDLER} double the delay in so many steps. */
  private static final int STEPS_PER_DOUBLING = 8;

  private static final int MAX_CODE = AFTER_HANDLER + 12 * STEPS_PER_DOUBLING;
  private static final long[] DELAYS_NS = delays();

  private AckDelay() {}

  /** Returns the latest code that keeps within a delay, or {@link #AFTER_HANDLER} if none does. */
  public static int within(long delayNs) {
    int found = Arrays.binarySearch(DELAYS_NS, delayNs);
    return Math.max(AFTER_HANDLER, found >= 0 ? found : -found - 2);
  }

  public static long delayNs(int code) {
    return DELAYS_NS[Math.min(code, MAX_CODE)];
  }

  private static long[] delays() {
    long[] delays = new long[MAX_CODE + 1];
    for (int code = AFTER_HANDLER; code <= MAX_CODE; code++) {
      double doublings = (code - AFTER_HANDLER) / (double) STEPS_PER_DOUBLING;
      delays[code] = Math.round(HANDLER_GRACE_NS * StrictMath.pow(2, doublings));
    }
    return delays;
  }
}
