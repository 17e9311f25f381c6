package dev.tactus.bench.durable;

import java.nio.ByteBuffer;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/** Makes messages that start with their number, and checks that they arrive once and in order. */
final class Numbered {
  private final byte[] payload = new byte[Durable.MESSAGE_BYTES];
  private final AtomicLong arrived = new AtomicLong();
  private long made;
  private volatile boolean broken;

  Numbered() {
    new Random(1).nextBytes(payload);
  }

  /** Returns the next message, in an array that the call after it overwrites. */
  byte[] next() {
    ByteBuffer.wrap(payload).putLong(made++);
    return payload;
  }

  /** Throws for the first message that is out of turn, and for all after it. */
  void check(byte[] message) {
    if (broken
        || message.length != payload.length
        || ByteBuffer.wrap(message).getLong() != arrived.get()) {
      broken = true;
      throw new IllegalStateException("message " + arrived + " was due, and another came");
    }
    arrived.incrementAndGet();
  }

  long arrived() {
    return arrived.get();
  }
}
