package dev.tactus.internal.send;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps chunks for use again, up to so many bytes, and the most recent first since it is in cache.
 * Their capacities are powers of two.
 */
final class ChunkPool {
  static final int LARGEST = 128 << 10;
  private static final int SMALLEST = 512;

  private final List<Deque<Chunk>> free =
      Stream.<Deque<Chunk>>generate(() -> new ArrayDeque<>(0)).limit(shelf(LARGEST) + 1L).toList();
  private final long mostBytes;
  private long keptBytes;

  ChunkPool(long mostBytes) {
    this.mostBytes = Math.max(LARGEST, mostBytes);
  }

  /** Returns a chunk for a message of this length, and about so many bytes of company. */
  Chunk take(int length, long company) {
    if (length > LARGEST / 4 || company < Math.max(1, length)) {
      return Chunk.forOne(length);
    }
    int shelf = shelf((int) Math.min(LARGEST, Math.max(SMALLEST, length + company)));
    Chunk chunk = takeFrom(shelf);
    return chunk == null ? new Chunk(SMALLEST << shelf) : chunk;
  }

  synchronized void give(Chunk chunk) {
    chunk.count = 0;
    chunk.size = 0;
    int shelf = shelf(chunk.bytes.length);
    free.get(shelf).addFirst(chunk);
    keptBytes += chunk.bytes.length;
    // The other sizes make way first, since this one is in use now.
    int other = shelf + 1;
    while (keptBytes > mostBytes) {
      other += takeFrom(other % free.size()) == null ? 1 : 0;
    }
  }

  private synchronized @Nullable Chunk takeFrom(int shelf) {
    Chunk chunk = free.get(shelf).pollFirst();
    keptBytes -= chunk == null ? 0 : chunk.bytes.length;
    return chunk;
  }

  private static int shelf(int capacity) {
    return Integer.numberOfLeadingZeros(SMALLEST - 1) - Integer.numberOfLeadingZeros(capacity - 1);
  }
}
