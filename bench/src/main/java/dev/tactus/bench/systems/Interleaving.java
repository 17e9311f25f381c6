package dev.tactus.bench.systems;

import dev.tactus.bench.load.Inbox;

/**
 * Joins channels on which messages took turns, for an inbox that expects one order. A message in
 * its place on its channel gets the next number; any other gets one that the inbox refuses.
 */
final class Interleaving {
  private final long[] expected;
  private final Inbox inbox;
  private long count;

  Interleaving(int channels, Inbox inbox) {
    this.inbox = inbox;
    expected = new long[channels];
    for (int channel = 0; channel < channels; channel++) {
      expected[channel] = channel;
    }
  }

  /** Returns one channel's inbox. All of them must be called on one thread. */
  Inbox channel(int channel) {
    return (sequence, length) -> {
      inbox.accept(sequence == expected[channel] ? count : -1, length);
      expected[channel] += expected.length;
      count++;
    };
  }
}
