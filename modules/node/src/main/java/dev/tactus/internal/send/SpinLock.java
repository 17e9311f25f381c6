package dev.tactus.internal.send;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;

/**
 * A lock for sections that nearly always last nanoseconds. It costs one atomic instruction where
 * the JDK's locks cost two, because nobody is woken when it is released. It is not reentrant.
 */
final class SpinLock {
  private static final int SPINS = 64;
  private static final long PARK_NS = 20_000;

  private final AtomicBoolean held = new AtomicBoolean();

  void lock() {
    while (!held.compareAndSet(false, true) && !tryLock()) {
      LockSupport.parkNanos(PARK_NS);
    }
  }

  /** Gives up if the holder seems to be off its core. */
  boolean tryLock() {
    for (int i = 0; i < SPINS; i++) {
      if (!held.get() && held.compareAndSet(false, true)) {
        return true;
      }
      Thread.onSpinWait();
    }
    return false;
  }

  void unlock() {
    held.setRelease(false);
  }
}
