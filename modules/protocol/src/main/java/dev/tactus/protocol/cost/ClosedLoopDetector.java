package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.Time;

/**
 * Tells whether another message can come while one is held. None can in a closed loop, where each
 * send hangs on the confirmation or the reply of the one before.
 *
 * <p>A user who blocks says so, and a prompt reply shows itself. Other loops are inferred: a send
 * that follows the peer's news much sooner than chance would have it was waiting for that news.
 */
public final class ClosedLoopDetector {
  /** A send this soon after a message from the peer is taken for its reply. */
  private static final long REPLY_NS = Time.MILLISECOND;

  private static final long QUICKEST_REACTION_NS = 20 * Time.MICROSECOND;

  /** Each send's surprise counts beyond this much, and a loop is believed at that much. */
  private static final double USUAL_SURPRISE = 2;

  private static final double SURE = 6;

  private static final int STREAK = 3;
  private static final long FIRST_TRUST_NS = 2 * Time.SECOND;
  private static final long LONGEST_TRUST_NS = 300 * Time.SECOND;

  private long sentNs = Time.LONG_AGO;
  private long newsNs = Time.LONG_AGO;
  private long messageNs = Time.LONG_AGO;
  private boolean hurried;
  private int certainStreak;
  private double evidence;
  private long trustNs = FIRST_TRUST_NS;

  /**
   * A steady stream can fall in step with its confirmations by chance. So an inferred loop is
   * tested again, more and more rarely.
   */
  private long inferredUntilNs = Time.LONG_AGO;

  public void onConfirmed(long nowNs) {
    newsNs = nowNs;
  }

  public void onMessageFromPeer(long nowNs) {
    newsNs = nowNs;
    messageNs = nowNs;
  }

  /** The user is blocked on what it has sent. */
  public void onHurry() {
    hurried = true;
  }

  /**
   * Notes a send.
   *
   * @param alone whether the peer has acked all before it
   * @param perMs the rate of messages that the plan counts on
   */
  public void onSend(long nowNs, boolean alone, double perMs) {
    boolean reply = alone && messageNs >= sentNs && nowNs - messageNs <= REPLY_NS;
    certainStreak = hurried || reply ? Math.min(STREAK, certainStreak + 1) : 0;
    if (!alone || newsNs < sentNs) {
      evidence = 0;
      inferredUntilNs = Time.LONG_AGO;
    } else if (nowNs >= inferredUntilNs) {
      infer(nowNs, perMs);
    }
    hurried = false;
    sentNs = nowNs;
  }

  /** Whether the user waits for the latest send, so that nothing about it may be held. */
  public boolean isAwaited() {
    return hurried || certainStreak > 0 || isLoop();
  }

  /** Whether that is the rule, so that plans should count on it. */
  public boolean isLoop() {
    return certainStreak == STREAK || sentNs < inferredUntilNs;
  }

  private void infer(long nowNs, double perMs) {
    double cycleNs = (double) Math.min(nowNs - sentNs, Time.SECOND);
    double surprise = Math.log(cycleNs / (double) Math.max(QUICKEST_REACTION_NS, nowNs - newsNs));
    if (surprise > 1) {
      // It is as surprising that none of the expected company came in the meantime.
      surprise += Math.min(SURE, perMs * Time.toMs(newsNs - sentNs));
    }
    evidence = Math.max(0, evidence + surprise - USUAL_SURPRISE);
    if (evidence >= SURE) {
      evidence = 0;
      trustNs =
          inferredUntilNs == Time.LONG_AGO
              ? FIRST_TRUST_NS
              : Math.min(LONGEST_TRUST_NS, 4 * trustNs);
      inferredUntilNs = nowNs + trustNs;
    }
  }
}
