package dev.tactus.bench.suites.durable;

import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Makes messages that start with their number, and checks that they arrive once and in order.
 *
 * <p>Threads: the sender's thread calls {@link #next}, and the receiver's handler calls {@link
 * #check}. Any thread may read the atomic count.
 */
final class SequencedMessages {
  private final byte[] payload = new byte[DurableSuite.MESSAGE_BYTES];
  private final AtomicLong arrived = new AtomicLong();
  private long nextNumber;
  private volatile boolean broken;

  SequencedMessages() {
    new Random(1).nextBytes(payload);
  }

  /** Returns the next message, in an array that the call after it overwrites. */
  byte[] next() {
    ByteBuffer.wrap(payload).putLong(nextNumber++);
    return payload;
  }

  /** Throws for the first message that is out of order, and for all after it. */
  void check(byte[] message) {
    if (broken
        || message.length != payload.length
        || ByteBuffer.wrap(message).getLong() != arrived.get()) {
      broken = true;
      throw new IllegalStateException("message " + arrived + " was expected, but another arrived");
    }
    arrived.incrementAndGet();
  }

  long arrived() {
    return arrived.get();
  }
}
