package dev.tactus.sim.world;

import dev.tactus.protocol.api.Time;

/**
 * How an application treats the messages of a channel.
 *
 * @param handoverNs from the protocol's event until the handler's thread takes a message
 * @param workNs how long it spends on each
 * @param rejectRate the share that it refuses
 * @param concurrent whether it takes all at once and finishes them in any order, in {@code workNs}
 *     on average
 */
public record Handler(long handoverNs, long workNs, double rejectRate, boolean concurrent) {
  /** The time that it takes to wake another thread. */
  static final long HANDOVER_NS = 20 * Time.MICROSECOND;

  /** Accepts each message at once, on a thread of its own. This is the default. */
  public static final Handler INSTANT = slow(0);

  /** Accepts each message on the I/O thread, before the protocol is polled again. */
  public static final Handler INLINE = new Handler(0, 0, 0, false);

  /** Takes one message, and keeps it until the channel gets another handler. */
  public static final Handler STUCK = slow(Time.NEVER);

  /** No subscriber: nothing is taken. */
  public static final Handler ABSENT = new Handler(Time.NEVER, 0, 0, false);

  public static Handler slow(long workNs) {
    return new Handler(HANDOVER_NS, workNs, 0, false);
  }

  public static Handler rejecting(double rate) {
    return new Handler(HANDOVER_NS, 0, rate, false);
  }

  public static Handler concurrent(long meanWorkNs) {
    return new Handler(HANDOVER_NS, meanWorkNs, 0, true);
  }
}
