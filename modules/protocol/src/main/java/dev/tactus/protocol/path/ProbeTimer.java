package dev.tactus.protocol.path;

import dev.tactus.protocol.api.Time;

/**
 * The probe timeout, or PTO (RFC 9002, section 6.2). Probes follow each other without back-off
 * while the link's loss can explain the silence. Beyond that it is an outage, and their spacing
 * doubles. They draw on a budget that only a datagram from the peer refills.
 */
final class ProbeTimer {
  private static final int BUDGET = 48;
  private static final int MIN_PROBES_BEFORE_BACKOFF = 4;
  private static final int MAX_PROBES_BEFORE_BACKOFF = 32;
  private static final long MAX_BACKOFF_NS = Time.SECOND;

  private final LinkEstimates link;
  private int budget = BUDGET;
  private int ptoCount;
  private int probesBeforeBackoff = MIN_PROBES_BEFORE_BACKOFF;
  private long lastNs = Time.LONG_AGO;
  private long overdueSinceNs = Time.NEVER;

  ProbeTimer(LinkEstimates link) {
    this.link = link;
  }

  boolean hasBudget() {
    return budget > 0;
  }

  int ptoCount() {
    return ptoCount;
  }

  boolean isOutage() {
    return ptoCount > probesBeforeBackoff;
  }

  long overdueSinceNs() {
    return overdueSinceNs;
  }

  /** When to probe for an ack that the peer should send at this time, if the link had no delay. */
  long dueNs(long ackNs) {
    if (ackNs == Time.NEVER || budget == 0) {
      return Time.NEVER;
    }
    long timeoutNs = link.rtt().probeTimeoutNs();
    double doubledNs = Math.scalb((double) timeoutNs, Math.max(0, ptoCount - probesBeforeBackoff));
    long spacingNs = Math.max(timeoutNs, (long) Math.min(MAX_BACKOFF_NS, doubledNs));
    return Math.max(ackNs + timeoutNs, lastNs + spacingNs);
  }

  void onProbe(long nowNs) {
    if (ptoCount++ == 0) {
      int run = link.randomLossOut().longestLikelyRun() + link.lossIn().longestLikelyRun();
      probesBeforeBackoff =
          Math.max(MIN_PROBES_BEFORE_BACKOFF, Math.min(MAX_PROBES_BEFORE_BACKOFF, run));
    }
    budget--;
    lastNs = nowNs;
    overdueSinceNs = Math.min(overdueSinceNs, nowNs);
  }

  void onHeard() {
    budget = BUDGET;
  }

  void onAck() {
    ptoCount = 0;
    overdueSinceNs = Time.NEVER;
  }

  void restart() {
    ptoCount = 0;
  }

  void onProcessPaused(long nowNs) {
    lastNs = nowNs;
    overdueSinceNs = Time.NEVER;
  }
}
