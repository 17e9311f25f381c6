package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;

/**
 * Whether a peer seems to live. Once its heartbeat is well overdue it is asked directly, several
 * times, so that a few lost heartbeats accuse nobody. Suspicion pauses data, and discards none.
 */
public final class FailureDetector {
  /** A burst of loss with a mean length of four outlasts so many checks once in 10,000 times. */
  private static final int CHECKS = 32;

  private static final int GRACE_STEPS = 4;

  private final SuspicionTimeout suspicion;
  private PeerState state = PeerState.CONNECTING;
  private long periodNs;
  private long askedNs;
  private long heardNs;
  private long countFromNs;
  private long leastSpacingNs;
  private long checkedNs = Time.LONG_AGO;
  private boolean restarted;
  private boolean excused;

  public FailureDetector(long nowNs, long detectWithinNs) {
    suspicion = new SuspicionTimeout(detectWithinNs);
    periodNs = longestPeriodNs(detectWithinNs);
    askedNs = periodNs;
    heardNs = nowNs;
    countFromNs = nowNs;
  }

  /** The longest δ that leaves time for the checks. */
  public static long longestPeriodNs(long detectWithinNs) {
    return detectWithinNs / 20 * 9;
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

  /** Notes the period at which the peer is asked to beat. It counts once the peer is heard. */
  public void expect(long newPeriodNs) {
    askedNs = newPeriodNs;
    periodNs = Math.max(periodNs, askedNs);
  }

  /** Keeps checks so far apart, since more of them would only queue on a narrow link. */
  public void spaceChecks(long spacingNs) {
    leastSpacingNs = spacingNs;
  }

  /** Notes any datagram from the peer, and returns whether that makes it up again. */
  public boolean onHeard(long nowNs) {
    if (state != PeerState.CONNECTING && !restarted) {
      suspicion.onSilenceEnded(nowNs - countFromNs, periodNs);
    }
    boolean revived = !isUp();
    restarted = false;
    excused = false;
    periodNs = askedNs;
    state = PeerState.UP;
    heardNs = nowNs;
    countFromNs = nowNs;
    return revived;
  }

  /** The present silence was a crash, and so no fault of the link. */
  public void onRestart() {
    restarted = true;
    suspicion.onRestart();
  }

  /**
   * This process was paused, so the silence until now may be its own deafness. That is granted once
   * in a silence; then only the pauses are left out, or a starved process would never suspect.
   */
  public void excuse(long nowNs, long pausedNs) {
    countFromNs = excused ? Math.min(nowNs, countFromNs + pausedNs) : nowNs;
    excused = true;
  }

  public void suspect() {
    state = PeerState.SUSPECTED;
  }

  public boolean isSilentTooLong(long nowNs) {
    return isUp() && nowNs >= suspectAtNs();
  }

  /** When the peer will be suspected, unless it is heard first. */
  public long suspectAtNs() {
    return countFromNs + suspicion.limitNs(periodNs);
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
    return isUp() ? Math.min(checkDueNs(), suspectAtNs()) : Time.NEVER;
  }

  /** The checks share the time from the missed heartbeat to suspicion, after a little grace. */
  private long checkDueNs() {
    long stepNs = (suspicion.limitNs(periodNs) - periodNs) / (CHECKS + GRACE_STEPS);
    return Math.max(
        countFromNs + periodNs + GRACE_STEPS * stepNs,
        checkedNs + Math.max(stepNs, leastSpacingNs));
  }
}
