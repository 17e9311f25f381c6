package dev.tactus.bench.load;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;

/** Numbered messages of one size, for one thread at a time. They do not compress. */
public final class Feed {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final byte[] message;
  private final AtomicLong taken = new AtomicLong();
  private volatile long limit = Long.MAX_VALUE;

  public Feed(int size) {
    message = new byte[size];
    new SplittableRandom(size).nextBytes(message);
  }

  /** Returns the number that {@link #next} wrote into the message. */
  public static long sequenceOf(byte[] message) {
    return (long) LONGS.get(message, 0);
  }

  /** Returns the next message, always in the same array. */
  public byte[] next() {
    long sequence = taken.getPlain();
    LONGS.set(message, 0, sequence);
    taken.setRelease(sequence + 1);
    return message;
  }

  public long taken() {
    return taken.get();
  }

  public boolean isOpen() {
    return taken.getPlain() < limit;
  }

  /** Ends the feed once so many messages have been taken in all. */
  public void endAt(long messages) {
    limit = messages;
  }
}
