package dev.tactus.store.internal;

import dev.tactus.protocol.api.Limits;

/**
 * Shares out the heap that one direction's messages may take between the disk and their outcome.
 */
final class ReadAheadBudget {
  /** A queue may always hold this much, so that stuck queues cannot starve it. */
  private static final long MIN_BYTES = 8 << 10;

  /** A queue that holds nothing may always take one message up to this size. */
  private static final long SMALL_MESSAGE_BYTES = 64 << 10;

  private final long totalBytes;
  private final long queueBytes;
  private long heldBytes;
  private int holders;

  ReadAheadBudget(Limits limits) {
    totalBytes = limits.nodeBytes() / 2;
    queueBytes = Math.min(limits.peerBytes(), totalBytes) / 4;
  }

  /** Whether a queue that holds so much may take a message of this cost. */
  boolean allows(long held, long cost, boolean absent) {
    if (absent && heldBytes >= totalBytes / 4) {
      // The endpoint would keep it until the peer returns, and live peers need the rest.
      return held + cost <= MIN_BYTES;
    }
    if (held == 0) {
      return cost <= SMALL_MESSAGE_BYTES || heldBytes < totalBytes;
    }
    long fair = Math.min(totalBytes / (holders + 1), (totalBytes - heldBytes + held) / 2);
    return held + cost <= Math.max(MIN_BYTES, Math.min(queueBytes, fair));
  }

  void change(long heldBefore, long heldNow) {
    heldBytes += heldNow - heldBefore;
    holders += Long.signum(heldNow) - Long.signum(heldBefore);
  }
}
