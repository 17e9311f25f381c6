package dev.tactus.faults;

import dev.tactus.faults.measurements.core.RttSample;

/** The position in a {@link Trace} that is replayed in a loop. */
final class TraceReplay {
  static final long LOST = -1;

  private final Trace trace;
  private boolean started;
  private long startNs;

  TraceReplay(Trace trace) {
    this.trace = trace;
  }

  /** Returns the one-way delay of a datagram sent now, or {@link #LOST}. */
  long delayNs(long nowNs) {
    if (!started) {
      started = true;
      startNs = nowNs;
    }
    RttSample sample = trace.at(nowNs - startNs);
    return sample.isLost() ? LOST : sample.roundTripNs() / 2;
  }
}
