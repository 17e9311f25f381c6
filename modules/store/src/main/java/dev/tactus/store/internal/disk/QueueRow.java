package dev.tactus.store.internal.disk;

/**
 * A queue as it is on disk. Its sums are kept here so that opening a store reads no message.
 *
 * @param endPosition lies beyond the position of each of its messages
 */
public record QueueRow(
    int id, QueueKey key, long messages, long bytes, long endPosition, long oldestNs) {
  /** A message's row id is its queue's id, and then its position in so many bits. */
  static final int POSITION_BITS = 44;

  /** Ids lie below this. */
  public static final int ID_LIMIT = 1 << (Long.SIZE - 1 - POSITION_BITS);

  /** Returns the id of its message at a position. */
  public long rowId(long position) {
    return ((long) id << POSITION_BITS) + position;
  }
}
