package dev.tactus.internal.send;

import dev.tactus.internal.io.NanoClock;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The chunk that is being filled, and the room that was taken for it. For one thread at a time. */
final class ChunkBuilder {
  private static final long LARGEST_BLOCK = 512 << 10;

  private final ChunkPool pool;
  private final int largestMessage;
  private @Nullable Reservation latest;
  private long room;
  private @Nullable Chunk open;
  private long openedNs;

  /** The chunk bytes that were filled in this spell, and in the one before. */
  private long gathered;

  private long gatheredBefore;
  private long messages;

  /** Messages that have left the tray, with the room that they hold in a lane. */
  record Load(Chunk chunk, ChannelAccount lane, long openedNs) {}

  ChunkBuilder(ChunkPool pool, int largestMessage) {
    this.pool = pool;
    this.largestMessage = largestMessage;
  }

  /** Adds a message, if the open chunk and the room at hand hold it. */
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

  /** How much room to take ahead of need. It is a guess, so any thread may ask. */
  long block() {
    return Math.min(LARGEST_BLOCK, 4 * expectedBytes());
  }

  void fund(Reservation grant) {
    latest = grant;
    room += grant.bytes();
  }

  /** How many lanes toward the peer were in use when it was last funded. */
  int lanes() {
    return Objects.requireNonNull(latest).lanes();
  }

  int count() {
    return open == null ? 0 : open.count;
  }

  /** Opens a chunk for a message of this length, and for its likely company. */
  void open(int length) {
    open = pool.take(length, expectedBytes());
    openedNs = NanoClock.nowNs();
  }

  /** Gives up the open chunk, if there is one. */
  @Nullable Load empty() {
    Chunk chunk = open;
    if (chunk == null) {
      return null;
    }
    Chunk compact = chunk.isSparse() ? chunk.trimmed() : chunk;
    open = null;
    gathered += compact.demand();
    messages += compact.count;
    if (compact != chunk) {
      pool.give(chunk);
    }
    return new Load(compact, Objects.requireNonNull(latest).lane(), openedNs);
  }

  /** Ends a spell of filling, by which the next one is judged. Returns the room that is left. */
  @Nullable Reservation endSpell() {
    gatheredBefore = messages > 1 ? gathered : 0;
    gathered = 0;
    messages = 0;
    Reservation unused =
        room == 0 || latest == null ? null : new Reservation(latest.lane(), room, lanes());
    room = 0;
    return unused;
  }

  private long expectedBytes() {
    return Math.max(2 * gathered, gatheredBefore + gatheredBefore / 8);
  }
}
