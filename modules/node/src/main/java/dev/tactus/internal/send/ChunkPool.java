package dev.tactus.internal.send;

import java.util.ArrayDeque;
import java.util.Deque;

/** Keeps a bounded number of chunks for use again, the most recent first since it is in cache. */
final class ChunkPool {
  private final Deque<Chunk> free = new ArrayDeque<>();
  private final long most;

  ChunkPool(long bytes) {
    most = Math.max(1, bytes / Chunk.BYTES);
  }

  synchronized Chunk take() {
    Chunk chunk = free.pollFirst();
    return chunk == null ? new Chunk() : chunk;
  }

  synchronized void give(Chunk chunk) {
    if (chunk.isPooled() && free.size() < most) {
      chunk.count = 0;
      chunk.size = 0;
      free.addFirst(chunk);
    }
  }
}
