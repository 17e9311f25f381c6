package dev.tactus.bench.load;

import java.io.Serializable;

/** How many messages there had been at some moment. */
public record CountSample(long messages, long atNs) implements Serializable {
  /** Returns the messages a second between an earlier count and this one. */
  public double rateSince(CountSample earlier) {
    return (double) (messages - earlier.messages) * BenchTime.SECOND / (atNs - earlier.atNs);
  }
}
