package dev.tactus.internal.io;

import java.util.concurrent.Executor;
import java.util.concurrent.Future;

/** One thread with its clock and timers, which a test can replace by virtual time. */
public interface TimedExecutor extends Executor {
  default long nowNs() {
    return NanoClock.nowNs();
  }

  /** Runs a command after a delay, unless the timer is cancelled or the thread ends first. */
  Future<?> executeAfter(long delayNs, Runnable command);
}
