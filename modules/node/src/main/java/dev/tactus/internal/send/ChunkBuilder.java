package dev.tactus.internal.send;

import dev.tactus.internal.io.NanoClock;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The chunk that is being filled, and the room reserved for it. For one thread at a time. */
final class ChunkBuilder {
  private static final long MAX_PREFETCH_BYTES = 512 << 10;

  private final ChunkPool pool;
  private final int largestMessage;
  private @Nullable Reservation latest;
  private long room;
  private @Nullable Chunk open;
  private long openedNs;

  /** The chunk bytes that were filled in this burst of sends, and in the one before. */
  private long burstBytes;

  private long previousBurstBytes;
  private long messages;

  /** A finished chunk, with the account that holds its room. */
  record Filled(Chunk chunk, ChannelAccount account, long openedNs) {}

  ChunkBuilder(ChunkPool pool, int largestMessage) {
    this.pool = pool;
    this.largestMessage = largestMessage;
  }

  /** Adds a message, if it fits the open chunk and the reserved room. */
  boolean add(byte[] bytes, int offset, int length) {
    Chunk chunk = open;
    if (chunk == null || !chunk.fits(length) || !hasRoomFor(length)) {
      return false;
    }
    chunk.add(bytes, offset, length);
    room -= AdmissionControl.cost(length);
    return true;
  }

  boolean hasRoomFor(int length) {
    return AdmissionControl.cost(length) <= room && length <= largestMessage;
  }

  /** How much room to reserve in advance. It is only a hint, so any thread may ask. */
  long prefetchBytes() {
    return Math.min(MAX_PREFETCH_BYTES, 4 * expectedBytes());
  }

  void addReservation(Reservation reservation) {
    latest = reservation;
    room += reservation.bytes();
  }

  /** How many channels toward the peer were in use at the last reservation. */
  int channels() {
    return Objects.requireNonNull(latest).channels();
  }

  int count() {
    return open == null ? 0 : open.count;
  }

  /** Opens a chunk for a message of this length, and for those that are likely to follow. */
  void open(int length) {
    open = pool.take(length, expectedBytes());
    openedNs = NanoClock.nowNs();
  }

  /** Finishes the open chunk, if there is one. */
  @Nullable Filled build() {
    Chunk chunk = open;
    if (chunk == null) {
      return null;
    }
    Chunk compact = chunk.isSparse() ? chunk.trimmed() : chunk;
    open = null;
    burstBytes += compact.neededCapacity();
    messages += compact.count;
    if (compact != chunk) {
      pool.recycle(chunk);
    }
    return new Filled(compact, Objects.requireNonNull(latest).account(), openedNs);
  }

  /** Ends a burst, whose size predicts the next one's. Returns the unused room. */
  @Nullable Reservation endBurst() {
    previousBurstBytes = messages > 1 ? burstBytes : 0;
    burstBytes = 0;
    messages = 0;
    Reservation unused =
        room == 0 || latest == null ? null : new Reservation(latest.account(), room, channels());
    room = 0;
    return unused;
  }

  private long expectedBytes() {
    return Math.max(2 * burstBytes, previousBurstBytes + previousBurstBytes / 8);
  }
}
