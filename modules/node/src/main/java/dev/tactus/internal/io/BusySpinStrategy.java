package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;

/** Keeps an event loop from sleeping for a while after it last had work. */
final class BusySpinStrategy implements SelectStrategy {
  /** After this long it yields, since the thread that it waits for may need this core. */
  private static final long YIELD_AFTER_NS = 30 * Time.MICROSECOND;

  private final long spinNs;
  private boolean worked;
  private long workedNs = Time.LONG_AGO;

  BusySpinStrategy(long spinNs) {
    this.spinNs = spinNs;
  }

  void onWork() {
    worked = true;
  }

  @Override
  @SuppressWarnings("ThreadPriorityCheck") // Yielding is the point: it must not sleep.
  public int calculateStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
    if (hasTasks || spinNs == 0) {
      return hasTasks ? selectNow.get() : SELECT;
    }
    long nowNs = NanoClock.nowNs();
    workedNs = worked ? nowNs : workedNs;
    worked = false;
    if (nowNs - workedNs >= spinNs) {
      return SELECT;
    }
    if (nowNs - workedNs >= YIELD_AFTER_NS) {
      Thread.yield();
    }
    return selectNow.get();
  }
}
