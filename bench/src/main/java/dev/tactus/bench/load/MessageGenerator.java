package dev.tactus.bench.load;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Generates numbered messages of one size, which do not compress.
 *
 * <p>Threads: one thread at a time calls {@link #next}. Any thread may read the count or set the
 * limit, without a lock.
 */
public final class MessageGenerator {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

  private final byte[] message;
  private final AtomicLong generated = new AtomicLong();
  private volatile long limit = Long.MAX_VALUE;

  public MessageGenerator(int size) {
    message = new byte[size];
    new SplittableRandom(size).nextBytes(message);
  }

  /** Returns the number that {@link #next} wrote into the message. */
  public static long sequenceOf(byte[] message) {
    return (long) LONGS.get(message, 0);
  }

  /** Returns the next message, always in the same array. */
  public byte[] next() {
    long sequence = generated.getPlain();
    LONGS.set(message, 0, sequence);
    generated.setRelease(sequence + 1);
    return message;
  }

  public long generated() {
    return generated.get();
  }

  public boolean hasNext() {
    return generated.getPlain() < limit;
  }

  /** Stops after so many messages in all. */
  public void limitTo(long messages) {
    limit = messages;
  }
}
