package dev.tactus.cli.demo;

import dev.tactus.Message;
import java.nio.ByteBuffer;
import java.util.BitSet;

/**
 * Counts the distinct, reordered and repeated messages that the demo's receiver gets, across its
 * restart.
 *
 * <p>Threads: the receiver's handler threads write, and the demo's thread reads, under this
 * object's lock.
 */
public final class DeliveryCounter {
  private final BitSet seen = new BitSet();
  private int outOfOrder;
  private int markedRepeats;
  private int unmarkedRepeats;
  private long worstWaitNs;

  /** Both nodes are in one JVM, so the receiver can read the sender's clock. */
  static byte[] payload(int number) {
    return ByteBuffer.allocate(64).putInt(number).putLong(System.nanoTime()).array();
  }

  synchronized void onMessage(Message message) {
    ByteBuffer payload = ByteBuffer.wrap(message.payload());
    int number = payload.getInt();
    if (!seen.get(number)) {
      outOfOrder += number < seen.length() ? 1 : 0;
      seen.set(number);
      worstWaitNs = Math.max(worstWaitNs, System.nanoTime() - payload.getLong());
    } else if (message.redelivered()) {
      markedRepeats++;
    } else {
      unmarkedRepeats++;
    }
  }

  /** Returns the longest wait since the last call. */
  synchronized double takeWorstWaitMs() {
    double worstMs = (double) worstWaitNs / 1e6;
    worstWaitNs = 0;
    return worstMs;
  }

  public synchronized int distinct() {
    return seen.cardinality();
  }

  public synchronized int outOfOrder() {
    return outOfOrder;
  }

  public synchronized int markedRepeats() {
    return markedRepeats;
  }

  public synchronized int unmarkedRepeats() {
    return unmarkedRepeats;
  }
}
