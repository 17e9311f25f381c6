package dev.tactus.cli.demo;

import dev.tactus.Message;
import java.nio.ByteBuffer;
import java.util.BitSet;

/** Checks the numbered messages that reach the receiver, across its restart. */
final class Arrivals {
  private final BitSet seen = new BitSet();
  private int outOfOrder;
  private int markedRepeats;
  private int unmarkedRepeats;

  static byte[] payload(int number) {
    return ByteBuffer.allocate(64).putInt(number).array();
  }

  synchronized void take(Message message) {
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

  synchronized int distinct() {
    return seen.cardinality();
  }

  synchronized int outOfOrder() {
    return outOfOrder;
  }

  synchronized int markedRepeats() {
    return markedRepeats;
  }

  synchronized int unmarkedRepeats() {
    return unmarkedRepeats;
  }
}
