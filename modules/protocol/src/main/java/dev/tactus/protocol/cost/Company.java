package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.Time;

/**
 * Tells whether another message can come while one is held. None can in a closed loop, where each
 * send hangs on the confirmation or the reply of the one before.
 */
public final class Company {
  /** A send this soon after news from the peer may have been waiting for it. */
  private static final long REACTION_NS = Time.MILLISECOND;

  private static final int STREAK = 2;
  private static final long FIRST_TRUST_NS = 2 * Time.SECOND;
  private static final long LONGEST_TRUST_NS = 300 * Time.SECOND;

  private long sentNs = Time.LONG_AGO;
  private long confirmedNs = Time.LONG_AGO;
  private long repliedNs = Time.LONG_AGO;
  private boolean hurried;
  private boolean certain;
  private int hanging;
  private int overlapping;
  private long loopUntilNs = Time.LONG_AGO;
  private long trustNs = FIRST_TRUST_NS;

  public void onConfirmed(long nowNs) {
    confirmedNs = nowNs;
  }

  public void onMessageFromPeer(long nowNs) {
    repliedNs = nowNs;
  }

  /** The user is blocked on what it has sent. */
  public void onHurry() {
    hurried = true;
  }

  /** Notes a send; {@code alone} if the peer has acked all before it. */
  public void onSend(long nowNs, boolean alone) {
    boolean reply = alone && follows(nowNs, repliedNs);
    certain = hurried || reply;
    hanging = alone && follows(nowNs, confirmedNs) ? hanging + 1 : 0;
    overlapping = alone ? 0 : overlapping + 1;
    if (certain) {
      loopUntilNs = Math.max(loopUntilNs, nowNs + FIRST_TRUST_NS / 16);
    } else if (overlapping >= STREAK) {
      loopUntilNs = Time.LONG_AGO;
    } else if (nowNs >= loopUntilNs) {
      reconsider(nowNs);
    }
    hurried = false;
    sentNs = nowNs;
  }

  /** Whether the latest send seems part of a closed loop. */
  public boolean isLoop() {
    return certain || hurried || sentNs < loopUntilNs;
  }

  /**
   * A steady stream can fall in step with its confirmations by chance. So a loop that is only
   * inferred from them is tested again, more and more rarely.
   */
  private void reconsider(long nowNs) {
    if (loopUntilNs != Time.LONG_AGO) {
      loopUntilNs = Time.LONG_AGO;
      hanging = 0;
    } else if (hanging >= STREAK) {
      loopUntilNs = nowNs + trustNs;
      trustNs = Math.min(LONGEST_TRUST_NS, 4 * trustNs);
    }
  }

  private boolean follows(long nowNs, long newsNs) {
    long waitedNs = Math.min(newsNs - sentNs, Time.SECOND);
    return waitedNs >= 0 && nowNs - newsNs <= Math.max(REACTION_NS, waitedNs / 16);
  }
}
