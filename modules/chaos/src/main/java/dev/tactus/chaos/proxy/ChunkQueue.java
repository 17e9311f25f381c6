package dev.tactus.chaos.proxy;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** The part of a TCP stream that waits at a toxic or a socket, and then perhaps its end. */
final class ChunkQueue {
  /** The objects around a chunk, so that many small ones are bounded too. */
  private static final int OVERHEAD_BYTES = 160;

  /** Two full reads, so that a toxic has the next at hand. */
  private static final int ROOM_BYTES = 128 << 10;

  private final Queue<Chunk> chunks = new ArrayDeque<>();
  private long weight;
  private boolean elastic;
  private @Nullable Ending ending;

  /** How a stream ends. */
  enum Ending {
    /** Its source has no more to say, but may still listen. */
    HALF_CLOSE,
    CLOSE,
    RESET
  }

  /** Bytes that came together, at this time. */
  record Chunk(ByteBuffer bytes, long arrivedNs) {}

  /** An elastic queue always has room, so that latency does not limit the rate. */
  void setElastic(boolean elastic) {
    this.elastic = elastic;
  }

  boolean hasRoom() {
    return ending == null && (elastic || weight < ROOM_BYTES);
  }

  boolean isEmpty() {
    return chunks.isEmpty();
  }

  /** Returns the memory that it holds. */
  long weight() {
    return weight;
  }

  /** Adds a chunk even without room, but not after the end. */
  void add(ByteBuffer bytes, long nowNs) {
    if (ending == null && bytes.hasRemaining()) {
      chunks.add(new Chunk(bytes, nowNs));
      weight += bytes.remaining() + OVERHEAD_BYTES;
    }
  }

  Chunk first() {
    return chunks.element();
  }

  /** Removes the first chunk, or so many of its bytes. */
  ByteBuffer take(long maxBytes) {
    ByteBuffer bytes = first().bytes();
    if (maxBytes >= bytes.remaining()) {
      weight -= bytes.remaining() + OVERHEAD_BYTES;
      return chunks.remove().bytes();
    }
    ByteBuffer part = bytes.slice(bytes.position(), (int) maxBytes);
    bytes.position(bytes.position() + part.remaining());
    weight -= part.remaining();
    return part;
  }

  ByteBuffer take() {
    return take(Long.MAX_VALUE);
  }

  void clear() {
    chunks.clear();
    weight = 0;
  }

  /** The first ending counts. */
  void end(Ending how) {
    if (ending == null) {
      ending = how;
    }
  }

  /** Returns the ending, even if chunks are still ahead of it. */
  @Nullable Ending ending() {
    return ending;
  }
}
