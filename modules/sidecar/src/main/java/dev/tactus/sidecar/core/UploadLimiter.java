package dev.tactus.sidecar.core;

/** Bounds the memory of all messages that clients are in the middle of sending. */
public final class UploadLimiter {
  private final long limit;
  private long used;

  public UploadLimiter(long limit) {
    this.limit = limit;
  }

  public boolean tryAcquire(long bytes) {
    if (bytes > 0 && used + bytes > limit) {
      return false;
    }
    used += bytes;
    return true;
  }

  public void release(long bytes) {
    used -= bytes;
  }

  public String refusalText() {
    return "the uploads in progress have reached their limit of " + limit + " bytes; try again";
  }
}
