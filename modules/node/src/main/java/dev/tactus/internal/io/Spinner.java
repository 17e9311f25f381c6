package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import io.netty.channel.SelectStrategy;
import io.netty.util.IntSupplier;

/** Keeps an event loop from sleeping for a while after it last had work. */
final class Spinner implements SelectStrategy {
  private final long spinNs;
  private long untilNs = Time.LONG_AGO;

  Spinner(long spinNs) {
    this.spinNs = spinNs;
  }

  void busyAt(long nowNs) {
    untilNs = nowNs + spinNs;
  }

  @Override
  public int calculateStrategy(IntSupplier selectNow, boolean hasTasks) throws Exception {
    return hasTasks || (spinNs > 0 && Clock.nowNs() < untilNs) ? selectNow.get() : SELECT;
  }
}
