package dev.tactus.bench.load;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Counts messages, and checks the number and length of each. */
public final class Tally implements Inbox {
  private final int size;
  private final boolean ordered;
  private final AtomicLong count = new AtomicLong();
  private volatile @Nullable String fault;
  private volatile long finish;
  private volatile long firstNs;
  private volatile long finishedNs;

  public Tally(int size, boolean ordered) {
    this.size = size;
    this.ordered = ordered;
  }

  @Override
  public void accept(long sequence, int length) {
    long expected = count.getPlain();
    if (((ordered && sequence != expected) || length != size) && fault == null) {
      fault =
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
  public Count count() {
    Count now = new Count(count.get(), System.nanoTime());
    if (fault != null) {
      throw new IllegalStateException(fault);
    }
    return now;
  }

  /** Asks for the time at which the count reaches this number. */
  void finishAt(long messages) {
    finish = messages;
  }

  /** Waits for the finish, and returns its time. */
  long finishedNs() {
    if (!Clock.await(30, () -> count().messages() >= finish)) {
      throw new IllegalStateException(count().messages() + " of " + finish + " messages came");
    }
    return finishedNs;
  }

  long firstNs() {
    return firstNs;
  }
}
