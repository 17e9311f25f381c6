package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.Time;

/**
 * Detects a closed loop, in which each send waits for the confirmation or the reply of the one
 * before. Batching is useless there, as no other message can come while one is held.
 *
 * <p>A user who blocks causes a flush, and a prompt reply is seen directly. Other loops are
 * inferred: a send that follows a confirmation or a message much sooner than chance would explain
 * was waiting for it.
 */
public final class ClosedLoopDetector {
  /** A send this soon after a message from the peer is taken for its reply. */
  private static final long REPLY_NS = Time.MILLISECOND;

  private static final long QUICKEST_REACTION_NS = 20 * Time.MICROSECOND;

  /** Each send's surprise counts beyond this much, and a loop is accepted at that much. */
  private static final double USUAL_SURPRISE = 2;

  private static final double EVIDENCE_THRESHOLD = 6;

  private static final int STREAK = 3;
  private static final long INITIAL_TRUST_NS = 2 * Time.SECOND;
  private static final long MAX_TRUST_NS = 300 * Time.SECOND;

  private long sentNs = Time.LONG_AGO;
  private long heardNs = Time.LONG_AGO;
  private long messageNs = Time.LONG_AGO;
  private boolean flushed;
  private int certainStreak;
  private double evidence;
  private long trustNs = INITIAL_TRUST_NS;

  /**
   * A steady stream can fall in step with its confirmations by chance. So an inferred loop is
   * tested again, more and more rarely.
   */
  private long inferredUntilNs = Time.LONG_AGO;

  public void onConfirmed(long nowNs) {
    heardNs = nowNs;
  }

  public void onMessageFromPeer(long nowNs) {
    heardNs = nowNs;
    messageNs = nowNs;
  }

  /** The user is blocked on what it has sent. */
  public void onFlush() {
    flushed = true;
  }

  /**
   * Notes a send.
   *
   * @param alone whether the peer has acked all before it
   * @param perMs the rate of messages that the plan counts on
   */
  public void onSend(long nowNs, boolean alone, double perMs) {
    boolean reply = alone && messageNs >= sentNs && nowNs - messageNs <= REPLY_NS;
    certainStreak = flushed || reply ? Math.min(STREAK, certainStreak + 1) : 0;
    if (!alone || heardNs < sentNs) {
      evidence = 0;
      inferredUntilNs = Time.LONG_AGO;
    } else if (nowNs >= inferredUntilNs) {
      infer(nowNs, perMs);
    }
    flushed = false;
    sentNs = nowNs;
  }

  /** Whether the user waits for the latest send, so that nothing about it may be held. */
  public boolean isAwaited() {
    return flushed || certainStreak > 0 || isClosedLoop();
  }

  /** Whether that is the rule, so that plans should count on it. */
  public boolean isClosedLoop() {
    return certainStreak == STREAK || sentNs < inferredUntilNs;
  }

  private void infer(long nowNs, double perMs) {
    double cycleNs = (double) Math.min(nowNs - sentNs, Time.SECOND);
    double surprise = Math.log(cycleNs / (double) Math.max(QUICKEST_REACTION_NS, nowNs - heardNs));
    if (surprise > 1) {
      // It is as surprising that none of the expected messages came in the meantime.
      surprise += Math.min(EVIDENCE_THRESHOLD, perMs * Time.toMs(heardNs - sentNs));
    }
    evidence = Math.max(0, evidence + surprise - USUAL_SURPRISE);
    if (evidence >= EVIDENCE_THRESHOLD) {
      evidence = 0;
      trustNs =
          inferredUntilNs == Time.LONG_AGO ? INITIAL_TRUST_NS : Math.min(MAX_TRUST_NS, 4 * trustNs);
      inferredUntilNs = nowNs + trustNs;
    }
  }
}
