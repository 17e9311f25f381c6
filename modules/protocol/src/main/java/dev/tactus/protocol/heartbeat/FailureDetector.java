package dev.tactus.protocol.heartbeat;

import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;

/**
 * Decides whether a peer is up or suspected. Once its heartbeat is well overdue it is pinged
 * several times, so that a few lost heartbeats cause no suspicion. Suspicion pauses data, and
 * discards none. The {@link DetectionTuner} says when.
 */
public final class FailureDetector {
  private final DetectionTuner tuner;
  private PeerState state = PeerState.CONNECTING;
  private long periodNs;
  private long askedNs;
  private long heardNs;
  private long countFromNs;
  private int pings;
  private long pingedNs = Time.LONG_AGO;
  private boolean restarted;
  private boolean pauseGranted;

  public FailureDetector(long nowNs, DetectionTuner tuner) {
    this.tuner = tuner;
    periodNs = tuner.periodNs();
    askedNs = periodNs;
    heardNs = nowNs;
    countFromNs = nowNs;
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

  /** Sets the period at which the peer beats. A shorter one counts once the peer is heard. */
  public void setExpectedPeriod(long newPeriodNs) {
    askedNs = newPeriodNs;
    periodNs = Math.max(periodNs, askedNs);
  }

  /** Notes any datagram from the peer, and returns whether that makes it up again. */
  public boolean onHeard(long nowNs) {
    if (state != PeerState.CONNECTING && !restarted) {
      tuner.onSilenceEnded(nowNs, nowNs - countFromNs, periodNs);
    }
    boolean revived = !isUp();
    restarted = false;
    pauseGranted = false;
    pings = 0;
    periodNs = askedNs;
    state = PeerState.UP;
    heardNs = nowNs;
    countFromNs = nowNs;
    return revived;
  }

  /** The present silence was a crash, and so no fault of the link. */
  public void onRestart() {
    restarted = true;
    tuner.onFailure(heardNs);
  }

  /**
   * This process was paused, so the silence until now may be its own fault. The first pause in a
   * silence restarts the count. Later ones are only subtracted, or a starved process would never
   * suspect.
   */
  public void onProcessPaused(long nowNs, long pausedNs) {
    countFromNs = pauseGranted ? Math.min(nowNs, countFromNs + pausedNs) : nowNs;
    pauseGranted = true;
    pings = 0;
  }

  public void suspect() {
    state = PeerState.SUSPECTED;
  }

  public boolean isSilentTooLong(long nowNs) {
    return isUp() && nowNs >= suspectAtNs();
  }

  /** When the peer will be suspected, unless it is heard first. */
  public long suspectAtNs() {
    return countFromNs + tuner.timeoutNs(periodNs);
  }

  /** Returns whether to ping the peer now. */
  public boolean pollPing(long nowNs) {
    boolean due = isUp() && nowNs >= pingDueNs();
    if (due) {
      pingedNs = nowNs;
      pings++;
    }
    return due;
  }

  public long deadlineNs() {
    return isUp() ? Math.min(pingDueNs(), suspectAtNs()) : Time.NEVER;
  }

  private long pingDueNs() {
    return pings >= tuner.pings()
        ? Time.NEVER
        : Math.max(countFromNs + periodNs + tuner.pingLeadNs(), pingedNs + tuner.pingSpacingNs());
  }
}
