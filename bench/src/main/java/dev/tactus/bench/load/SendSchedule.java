package dev.tactus.bench.load;

import java.io.Serializable;

/** When each message of a stream is due. Both ends know it, so none carries a time. */
public interface SendSchedule extends Serializable {
  long dueNs(long sequence);

  /** Returns how many messages there are. */
  long messages();

  /** Evenly spaced messages, without end. */
  record Steady(long startNs, long periodNs) implements SendSchedule {
    @Override
    public long dueNs(long sequence) {
      return startNs + sequence * periodNs;
    }

    @Override
    public long messages() {
      return Long.MAX_VALUE;
    }
  }
}
