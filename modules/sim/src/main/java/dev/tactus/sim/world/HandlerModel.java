package dev.tactus.sim.world;

import dev.tactus.protocol.api.Time;

/**
 * How an application treats the messages of a channel.
 *
 * @param handoffNs from the protocol's event until the handler's thread takes a message
 * @param workNs how long it spends on each
 * @param rejectRate the share that it refuses
 * @param concurrent whether it takes all at once and finishes them in any order, in {@code workNs}
 *     on average
 */
public record HandlerModel(long handoffNs, long workNs, double rejectRate, boolean concurrent) {
  /** The time that it takes to wake another thread. */
  static final long HANDOFF_NS = 20 * Time.MICROSECOND;

  /** Accepts each message at once, on a thread of its own. This is the default. */
  public static final HandlerModel INSTANT = slow(0);

  /** Accepts each message on the I/O thread, before the protocol is polled again. */
  public static final HandlerModel INLINE = new HandlerModel(0, 0, 0, false);

  /** Takes one message, and keeps it until the channel gets another handler. */
  public static final HandlerModel STUCK = slow(Time.NEVER);

  /** No subscriber: nothing is taken. */
  public static final HandlerModel ABSENT = new HandlerModel(Time.NEVER, 0, 0, false);

  public static HandlerModel slow(long workNs) {
    return new HandlerModel(HANDOFF_NS, workNs, 0, false);
  }

  public static HandlerModel rejecting(double rate) {
    return new HandlerModel(HANDOFF_NS, 0, rate, false);
  }

  public static HandlerModel concurrent(long meanWorkNs) {
    return new HandlerModel(HANDOFF_NS, meanWorkNs, 0, true);
  }
}
