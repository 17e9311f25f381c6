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

  static byte[] payload(int number) {
    return ByteBuffer.allocate(64).putInt(number).array();
  }

  synchronized void onMessage(Message message) {
    int number = ByteBuffer.wrap(message.payload()).getInt();
    if (!seen.get(number)) {
      outOfOrder += number < seen.length() ? 1 : 0;
      seen.set(number);
    } else if (message.redelivered()) {
      markedRepeats++;
    } else {
      unmarkedRepeats++;
    }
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
