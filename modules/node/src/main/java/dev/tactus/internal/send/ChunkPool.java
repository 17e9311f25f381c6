package dev.tactus.internal.send;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps chunks for reuse, up to a limit in bytes, and the most recent first since it is in cache.
 * Their capacities are powers of two.
 *
 * <p>Threads: senders take chunks and the I/O thread recycles them, under this object's monitor.
 */
final class ChunkPool {
  static final int MAX_CAPACITY = 128 << 10;
  private static final int MIN_CAPACITY = 512;

  private final List<Deque<Chunk>> free =
      Stream.<Deque<Chunk>>generate(() -> new ArrayDeque<>(0))
          .limit(sizeClass(MAX_CAPACITY) + 1L)
          .toList();
  private final long maxPooledBytes;
  private long pooledBytes;

  ChunkPool(long maxPooledBytes) {
    this.maxPooledBytes = Math.max(MAX_CAPACITY, maxPooledBytes);
  }

  /** Returns a chunk for a message of this length, and for about so many more bytes. */
  Chunk take(int length, long expectedBytes) {
    if (length > MAX_CAPACITY / 4 || expectedBytes < Math.max(1, length)) {
      return Chunk.forOne(length);
    }
    int sizeClass =
        sizeClass((int) Math.min(MAX_CAPACITY, Math.max(MIN_CAPACITY, length + expectedBytes)));
    Chunk chunk = takeFrom(sizeClass);
    return chunk == null ? new Chunk(MIN_CAPACITY << sizeClass) : chunk;
  }

  synchronized void recycle(Chunk chunk) {
    chunk.count = 0;
    chunk.size = 0;
    int sizeClass = sizeClass(chunk.bytes.length);
    free.get(sizeClass).addFirst(chunk);
    pooledBytes += chunk.bytes.length;
    // The other size classes are evicted first, since this one is in use now.
    int other = sizeClass + 1;
    while (pooledBytes > maxPooledBytes) {
      other += takeFrom(other % free.size()) == null ? 1 : 0;
    }
  }

  private synchronized @Nullable Chunk takeFrom(int sizeClass) {
    Chunk chunk = free.get(sizeClass).pollFirst();
    pooledBytes -= chunk == null ? 0 : chunk.bytes.length;
    return chunk;
  }

  private static int sizeClass(int capacity) {
    return Integer.numberOfLeadingZeros(MIN_CAPACITY - 1)
        - Integer.numberOfLeadingZeros(capacity - 1);
  }
}
