package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;

/**
 * Whether a peer seems to live. Halfway to suspicion it is asked directly, several times, so that a
 * few lost heartbeats accuse nobody. Suspicion is advice: it pauses data, and discards none.
 */
public final class Liveness {
  /** With 30% loss each way, so many checks all fail once in 50,000 times. */
  private static final int CHECKS = 16;

  private final long detectWithinNs;
  private PeerState state = PeerState.CONNECTING;
  private long heardNs;
  private long countFromNs;
  private long checkedNs = Time.LONG_AGO;

  public Liveness(long nowNs, long detectWithinNs) {
    this.detectWithinNs = detectWithinNs;
    heardNs = nowNs;
    countFromNs = nowNs;
  }

  /** The longest δ that leaves time for the checks. */
  public static long longestPeriodNs(long detectWithinNs) {
    return detectWithinNs * 9 / 20;
  }

  public PeerState state() {
    return state;
  }

  public boolean isUp() {
    return state == PeerState.UP;
  }

  /** When the peer was last heard, or else first known. */
  public long heardNs() {
    return heardNs;
  }

  /** Notes any datagram from the peer, and returns whether that makes it up again. */
  public boolean onHeard(long nowNs) {
    boolean revived = !isUp();
    state = PeerState.UP;
    heardNs = nowNs;
    countFromNs = nowNs;
    return revived;
  }

  /** This process was paused, so the silence until now may be its own deafness. */
  public void excuse(long nowNs) {
    countFromNs = nowNs;
  }

  public void suspect() {
    state = PeerState.SUSPECTED;
  }

  public boolean isSilentTooLong(long nowNs) {
    return isUp() && nowNs >= countFromNs + detectWithinNs;
  }

  /** Returns whether to ask the peer for a sign of life now. */
  public boolean takeCheck(long nowNs) {
    boolean due = isUp() && nowNs >= checkDueNs();
    if (due) {
      checkedNs = nowNs;
    }
    return due;
  }

  public long deadlineNs() {
    return isUp() ? Math.min(checkDueNs(), countFromNs + detectWithinNs) : Time.NEVER;
  }

  private long checkDueNs() {
    long halfNs = detectWithinNs / 2;
    return Math.max(countFromNs + halfNs, checkedNs + halfNs / CHECKS);
  }
}
