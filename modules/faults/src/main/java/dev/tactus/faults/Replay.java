package dev.tactus.faults;

import dev.tactus.faults.trace.Sample;

/** A place in a {@link Trace} that is played in a loop. */
final class Replay {
  static final long LOST = -1;

  private final Trace trace;
  private boolean started;
  private long startNs;

  Replay(Trace trace) {
    this.trace = trace;
  }

  /** Returns the one-way delay of a datagram sent now, or {@link #LOST}. */
  long delayNs(long nowNs) {
    if (!started) {
      started = true;
      startNs = nowNs;
    }
    Sample sample = trace.at(nowNs - startNs);
    return sample.isLost() ? LOST : sample.roundTripNs() / 2;
  }
}
