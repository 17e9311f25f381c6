package dev.tactus.bench.load;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Counts messages, and checks the number and length of each.
 *
 * <p>Threads: the transport's receiving thread alone writes the count, with a release store. Any
 * thread reads it, and the volatile fields, without a lock.
 */
public final class SequenceChecker implements MessageSink {
  private final int size;
  private final boolean ordered;
  private final AtomicLong count = new AtomicLong();
  private volatile @Nullable String error;
  private volatile long finish;
  private volatile long firstNs;
  private volatile long finishedNs;

  public SequenceChecker(int size, boolean ordered) {
    this.size = size;
    this.ordered = ordered;
  }

  @Override
  public void accept(long sequence, int length) {
    long expected = count.getPlain();
    if (((ordered && sequence != expected) || length != size) && error == null) {
      error =
          "expected message %d of %d bytes, but got %d of %d bytes"
              .formatted(expected, size, sequence, length);
    }
    if (expected == 0) {
      firstNs = System.nanoTime();
    }
    if (expected + 1 == finish) {
      finishedNs = System.nanoTime();
    }
    count.setRelease(expected + 1);
  }

  /**
   * Returns the count so far.
   *
   * @throws IllegalStateException if any message was missing, repeated or of the wrong length
   */
  public CountSample count() {
    CountSample now = new CountSample(count.get(), System.nanoTime());
    if (error != null) {
      throw new IllegalStateException(error);
    }
    return now;
  }

  /** Asks for the time at which the count reaches this number. */
  void finishAt(long messages) {
    finish = messages;
  }

  /** Waits for the finish, and returns its time. */
  long finishedNs() {
    if (!BenchTime.await(30, () -> count().messages() >= finish)) {
      throw new IllegalStateException(count().messages() + " of " + finish + " messages came");
    }
    return finishedNs;
  }

  long firstNs() {
    return firstNs;
  }
}
