package dev.tactus.faults;

/** A bottleneck: a link of a fixed rate behind a drop-tail queue. */
final class DropTailQueue {
  static final long DROPPED = -1;

  /** Three full datagrams, so that a slow link still takes a short burst. */
  private static final int MIN_QUEUE_BYTES = 4_500;

  private final double nsPerByte;
  private final double queueNs;
  private double backlogNs;
  private long lastNs;

  DropTailQueue(long bitsPerSecond, long queueNs) {
    nsPerByte = 8e9 / bitsPerSecond;
    this.queueNs = Math.max((double) queueNs, MIN_QUEUE_BYTES * nsPerByte);
  }

  /** Returns how long the datagram takes to pass, or {@link #DROPPED} if the queue is full. */
  long enqueue(long nowNs, int length) {
    if (backlogNs > 0) {
      backlogNs = Math.max(0, backlogNs - (double) (nowNs - lastNs));
    }
    lastNs = nowNs;
    if (backlogNs > queueNs) {
      return DROPPED;
    }
    backlogNs += Math.max(1, length) * nsPerByte;
    return (long) backlogNs;
  }
}
