package dev.tactus.store.internal;

import dev.tactus.protocol.api.Limits;

/**
 * Shares out the heap that one direction's messages may take between the disk and their outcome.
 */
final class ReadAhead {
  /** A line may always hold this much, so that stuck lines cannot starve it. */
  private static final long LEAST_BYTES = 8 << 10;

  /** A line that holds nothing may always take one message up to this size. */
  private static final long SMALL_MESSAGE_BYTES = 64 << 10;

  private final long totalBytes;
  private final long lineBytes;
  private long heldBytes;
  private int holders;

  ReadAhead(Limits limits) {
    totalBytes = limits.nodeBytes() / 2;
    lineBytes = Math.min(limits.peerBytes(), totalBytes) / 4;
  }

  /** Whether a line that holds so much may take a message of this cost. */
  boolean allows(long held, long cost, boolean absent) {
    if (absent && heldBytes >= totalBytes / 4) {
      // The endpoint would keep it until the peer returns, and live peers need the rest.
      return held + cost <= LEAST_BYTES;
    }
    if (held == 0) {
      return cost <= SMALL_MESSAGE_BYTES || heldBytes < totalBytes;
    }
    long fair = Math.min(totalBytes / (holders + 1), (totalBytes - heldBytes + held) / 2);
    return held + cost <= Math.max(LEAST_BYTES, Math.min(lineBytes, fair));
  }

  void change(long heldBefore, long heldNow) {
    heldBytes += heldNow - heldBefore;
    holders += Long.signum(heldNow) - Long.signum(heldBefore);
  }
}
