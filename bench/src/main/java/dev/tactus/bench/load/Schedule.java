package dev.tactus.bench.load;

import java.io.Serializable;

/** When each message of a steady stream is due. Both ends know it, so none carries a time. */
public record Schedule(long startNs, long periodNs) implements Serializable {
  public long dueNs(long sequence) {
    return startNs + sequence * periodNs;
  }
}
