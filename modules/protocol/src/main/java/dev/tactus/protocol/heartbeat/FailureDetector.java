package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;

/**
 * Decides whether a peer is up or suspected. Once its heartbeat is well overdue it is pinged
 * several times, so that a few lost heartbeats cause no suspicion. Suspicion pauses data, and
 * discards none.
 */
public final class FailureDetector {
  /** A burst of loss with a mean length of four outlasts this many pings once in 10,000 times. */
  private static final int PINGS = 32;

  private static final int GRACE_STEPS = 4;

  private final SuspicionTimeout suspicion;
  private PeerState state = PeerState.CONNECTING;
  private long periodNs;
  private long askedNs;
  private long heardNs;
  private long countFromNs;
  private long minSpacingNs;
  private long pingedNs = Time.LONG_AGO;
  private boolean restarted;
  private boolean pauseGranted;

  public FailureDetector(long nowNs, long detectWithinNs) {
    suspicion = new SuspicionTimeout(detectWithinNs);
    periodNs = maxPeriodNs(detectWithinNs);
    askedNs = periodNs;
    heardNs = nowNs;
    countFromNs = nowNs;
  }

  /** The longest δ that leaves time for the pings: 0.45 of the detection time. */
  public static long maxPeriodNs(long detectWithinNs) {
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

  /**
   * Sets the heartbeat period requested of the peer. A shorter one counts once the peer is heard.
   */
  public void setExpectedPeriod(long newPeriodNs) {
    askedNs = newPeriodNs;
    periodNs = Math.max(periodNs, askedNs);
  }

  /** Keeps pings this far apart, since more of them would only queue on a narrow link. */
  public void setPingSpacing(long spacingNs) {
    minSpacingNs = spacingNs;
  }

  /** Notes any datagram from the peer, and returns whether that makes it up again. */
  public boolean onHeard(long nowNs) {
    if (state != PeerState.CONNECTING && !restarted) {
      suspicion.onSilenceEnded(nowNs - countFromNs, periodNs);
    }
    boolean revived = !isUp();
    restarted = false;
    pauseGranted = false;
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
   * This process was paused, so the silence until now may be its own fault. The first pause in a
   * silence restarts the count. Later ones are only subtracted, or a starved process would never
   * suspect.
   */
  public void onProcessPaused(long nowNs, long pausedNs) {
    countFromNs = pauseGranted ? Math.min(nowNs, countFromNs + pausedNs) : nowNs;
    pauseGranted = true;
  }

  public void suspect() {
    state = PeerState.SUSPECTED;
  }

  public boolean isSilentTooLong(long nowNs) {
    return isUp() && nowNs >= suspectAtNs();
  }

  /** When the peer will be suspected, unless it is heard first. */
  public long suspectAtNs() {
    return countFromNs + suspicion.timeoutNs(periodNs);
  }

  /** Returns whether to ping the peer now. */
  public boolean pollPing(long nowNs) {
    boolean due = isUp() && nowNs >= pingDueNs();
    if (due) {
      pingedNs = nowNs;
    }
    return due;
  }

  public long deadlineNs() {
    return isUp() ? Math.min(pingDueNs(), suspectAtNs()) : Time.NEVER;
  }

  /** The pings are spread from the missed heartbeat to suspicion, after a short grace period. */
  private long pingDueNs() {
    long stepNs = (suspicion.timeoutNs(periodNs) - periodNs) / (PINGS + GRACE_STEPS);
    return Math.max(
        countFromNs + periodNs + GRACE_STEPS * stepNs, pingedNs + Math.max(stepNs, minSpacingNs));
  }
}
