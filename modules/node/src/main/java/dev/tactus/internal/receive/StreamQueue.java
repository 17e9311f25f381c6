package dev.tactus.internal.receive;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * What one sender has sent on one channel, and nobody has taken. The {@link Dispatcher} guards it.
 * It is either being served by one thread, pausing before a retry, or parked until a subscription
 * or a pull selects it.
 */
final class StreamQueue {
  final StreamFilter key;
  final Queue<InboundBatch> batches = new ArrayDeque<>(2);

  StreamQueue(StreamFilter key) {
    this.key = key;
  }
}
