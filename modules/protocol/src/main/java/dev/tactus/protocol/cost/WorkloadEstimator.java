package dev.tactus.protocol.cost;

import dev.tactus.protocol.api.Time;

/** The rate (the paper's σ) and the size of the messages that the user sends. */
final class WorkloadEstimator {
  /** The prior is one message a second. */
  private static final double PRIOR_MS = 1000;

  private static final double MEMORY_MS = 3000;

  /** Evidence is kept beyond that time until it holds so many messages, for up to a minute. */
  private static final double ENOUGH_MESSAGES = 60;

  private static final double MAX_MEMORY_MS = 60_000;

  private double messages = 1;
  private double observedMs = PRIOR_MS;
  private double meanBytes;
  private long newMessages;
  private long newBytes;
  private long updatedNs = Time.NEVER;
  private long lastSendNs;

  void onSend(long nowNs, int count, long bytes) {
    updatedNs = Math.min(updatedNs, nowNs);
    lastSendNs = nowNs;
    newMessages += count;
    newBytes += bytes;
  }

  void update(long nowNs) {
    if (nowNs <= updatedNs) {
      return;
    }
    double elapsedMs = Time.toMs(nowNs - updatedNs);
    double expected = elapsedMs * messages / observedMs;
    double silence = Time.toMs(nowNs - lastSendNs) * messages / observedMs;
    double kept =
        Math.max(Math.exp(-elapsedMs / MEMORY_MS), Math.min(1, ENOUGH_MESSAGES / messages));
    if (newMessages > 3 * expected + 6 || silence > 12) {
      kept = Math.min(kept, 1 / (1 + messages + observedMs / elapsedMs));
    }
    kept = Math.min(kept, MAX_MEMORY_MS / observedMs);
    if (newMessages > 0) {
      double weight = meanBytes == 0 ? 1 : newMessages / (kept * messages + newMessages);
      meanBytes += weight * (newBytes / (double) newMessages - meanBytes);
    }
    messages = kept * messages + newMessages;
    observedMs = kept * observedMs + elapsedMs;
    newMessages = 0;
    newBytes = 0;
    updatedNs = nowNs;
  }

  /** Messages per millisecond; 0 before the first. */
  double rate() {
    return updatedNs == Time.NEVER ? 0 : messages / observedMs;
  }

  /** The standard error of the rate, as a share of it. */
  double standardError() {
    return 1 / Math.sqrt(1 + messages);
  }

  double meanBytes() {
    return meanBytes;
  }
}
