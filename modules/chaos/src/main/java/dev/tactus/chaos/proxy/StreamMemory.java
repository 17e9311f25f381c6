package dev.tactus.chaos.proxy;

/** The bound on what one proxy's TCP streams hold. */
final class StreamMemory {
  /** One stream gets this part of it, so that a download does not slow the others. */
  private static final int SHARES = 4;

  private final long maxBytes;
  private long heldBytes;

  StreamMemory(long maxBytes) {
    this.maxBytes = maxBytes;
  }

  void add(long bytes) {
    heldBytes += bytes;
  }

  /** A stream that holds nothing may always read once, so none waits for another. */
  boolean allowsMoreThan(long streamBytes) {
    return streamBytes == 0 || (heldBytes < maxBytes && streamBytes < maxBytes / SHARES);
  }
}
