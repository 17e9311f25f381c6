package dev.tactus.internal.receive;

import java.util.ArrayDeque;
import java.util.Queue;

/**
 * What one sender has sent on one channel, and nobody has taken. The {@link Router} guards it. It
 * is either being served by one thread, pausing before a retry, or parked until a subscription or a
 * pull selects it.
 */
final class Stream {
  final Filter key;
  final Queue<Batch> batches = new ArrayDeque<>(2);

  Stream(Filter key) {
    this.key = key;
  }
}
