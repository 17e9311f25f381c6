package dev.tactus.bench.load;

/** Takes each message that arrives, on one thread at a time. */
@FunctionalInterface
public interface MessageSink {
  /** Takes a message's first eight bytes, read as a big-endian number, and its length. */
  void accept(long sequence, int length);
}
