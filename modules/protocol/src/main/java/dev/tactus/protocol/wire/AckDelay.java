package dev.tactus.protocol.wire;

import dev.tactus.protocol.api.Time;
import java.util.Arrays;

/**
 * The byte by which each packet says how soon it wants its ack and its confirmations. A lower code
 * is sooner.
 */
public final class AckDelay {
  /** At once, as the window or a repair hangs on it. */
  public static final int NOW = 0;

  /** As soon as the handler has finished, so that one datagram acks and confirms. */
  public static final int HANDLED = 1;

  /** The packet needs no answer of its own. */
  public static final int NONE = 255;

  /** The longest that an ack waits for a handler. */
  public static final long HANDLER_GRACE_NS = Time.MILLISECOND;

  /** The codes after {@link #HANDLED} double the delay in so many steps. */
  private static final int STEPS_PER_DOUBLING = 8;

  private static final int SLOWEST = HANDLED + 12 * STEPS_PER_DOUBLING;
  private static final long[] DELAYS_NS = delays();

  private AckDelay() {}

  /** Returns the latest code that keeps within a delay, or {@link #HANDLED} if none does. */
  public static int within(long delayNs) {
    int found = Arrays.binarySearch(DELAYS_NS, delayNs);
    return Math.max(HANDLED, found >= 0 ? found : -found - 2);
  }

  public static long delayNs(int code) {
    return DELAYS_NS[Math.min(code, SLOWEST)];
  }

  private static long[] delays() {
    long[] delays = new long[SLOWEST + 1];
    for (int code = HANDLED; code <= SLOWEST; code++) {
      double doublings = (code - HANDLED) / (double) STEPS_PER_DOUBLING;
      delays[code] = Math.round(HANDLER_GRACE_NS * StrictMath.pow(2, doublings));
    }
    return delays;
  }
}
