package dev.tactus.bench.systems;

import dev.tactus.bench.load.MessageSink;

/**
 * Merges channels that were sent to in round-robin order, for a sink that expects one sequence. A
 * message that is in order on its channel gets the next number; any other gets one that the sink
 * rejects.
 */
final class ChannelMerger {
  private final long[] expected;
  private final MessageSink sink;
  private long count;

  ChannelMerger(int channels, MessageSink sink) {
    this.sink = sink;
    expected = new long[channels];
    for (int channel = 0; channel < channels; channel++) {
      expected[channel] = channel;
    }
  }

  /** Returns one channel's sink. All of them must be called on one thread. */
  MessageSink channel(int channel) {
    return (sequence, length) -> {
      sink.accept(sequence == expected[channel] ? count : -1, length);
      expected[channel] += expected.length;
      count++;
    };
  }
}
