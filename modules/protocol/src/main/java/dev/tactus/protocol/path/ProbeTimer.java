package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * When to probe for an overdue answer (RFC 9002, section 6.2). Probes follow each other promptly
 * while the link's loss can explain the silence. Beyond that it is an outage, and their spacing
 * doubles. They draw on a credit that only a datagram from the peer refills.
 */
final class ProbeTimer {
  private static final int CREDIT = 48;
  private static final int LEAST_PROMPT = 4;
  private static final int MOST_PROMPT = 32;
  private static final long SLOWEST_NS = Time.SECOND;

  private final LinkEstimates link;
  private int credit = CREDIT;
  private int unanswered;
  private int prompt = LEAST_PROMPT;
  private long lastNs = Time.LONG_AGO;
  private long overdueSinceNs = Time.NEVER;

  ProbeTimer(LinkEstimates link) {
    this.link = link;
  }

  boolean hasCredit() {
    return credit > 0;
  }

  int unanswered() {
    return unanswered;
  }

  boolean isOutage() {
    return unanswered > prompt;
  }

  long overdueSinceNs() {
    return overdueSinceNs;
  }

  /** When to probe for an answer that the peer should send at this time, had packets no delay. */
  long dueNs(long answerNs) {
    if (answerNs == Time.NEVER || credit == 0) {
      return Time.NEVER;
    }
    long overdueNs = link.roundTrip().overdueNs();
    double doubledNs = Math.scalb((double) overdueNs, Math.max(0, unanswered - prompt));
    long spacingNs = Math.max(overdueNs, (long) Math.min(SLOWEST_NS, doubledNs));
    return Math.max(answerNs + overdueNs, lastNs + spacingNs);
  }

  void onProbe(long nowNs) {
    if (unanswered++ == 0) {
      int run = link.randomLossOut().longestLikelyRun() + link.lossIn().longestLikelyRun();
      prompt = Math.max(LEAST_PROMPT, Math.min(MOST_PROMPT, run));
    }
    credit--;
    lastNs = nowNs;
    overdueSinceNs = Math.min(overdueSinceNs, nowNs);
  }

  void onHeard() {
    credit = CREDIT;
  }

  void onAnswer() {
    unanswered = 0;
    overdueSinceNs = Time.NEVER;
  }

  void restart() {
    unanswered = 0;
  }

  void excuse(long nowNs) {
    lastNs = nowNs;
    overdueSinceNs = Time.NEVER;
  }
}
