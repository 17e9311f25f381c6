package dev.tactus.store.internal.disk;

import dev.tactus.protocol.wire.RangeSet;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The table {@code seen}: the sequences that the inbox has taken, by sender, channel and epoch. */
public final class DedupTable {
  /** Beyond this, the streams that were quiet for longest are forgotten. */
  private static final int MAX_STREAMS = 100_000;

  private static final int NEW_STREAMS_BETWEEN_PRUNES = 1000;

  private record Key(String peer, String channel, long epoch) {}

  private record Row(int checksum, byte[] ranges) {}

  private final SqlConnection sql;
  private final Map<Key, RangeSet> changed = new HashMap<>();
  private int untilPrune = 1;

  DedupTable(SqlConnection sql) {
    this.sql = sql;
  }

  /** Returns a stream's sequences. What is added to them is written with the open transaction. */
  public RangeSet of(QueueKey queue, long epoch) throws SQLException {
    Key key = new Key(queue.peer(), queue.channel(), epoch);
    RangeSet sequences = changed.get(key);
    if (sequences == null) {
      sequences = read(key);
      changed.put(key, sequences);
    }
    return sequences;
  }

  void flush(long nowNs) throws SQLException {
    for (Map.Entry<Key, RangeSet> each : changed.entrySet()) {
      RangeSet sequences = each.getValue();
      ByteBuffer ranges = ByteBuffer.allocate(sequences.rangeCount() * 2 * Long.BYTES);
      for (int i = 0; i < sequences.rangeCount(); i++) {
        ranges.putLong(sequences.start(i)).putLong(sequences.end(i));
      }
      Key key = each.getKey();
      // A full inbox looks at the same messages again and again, which must cost no write.
      sql.update(
          "INSERT INTO seen VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE"
              + " SET used_ns = excluded.used_ns, checksum = excluded.checksum, ranges = excluded.ranges"
              + " WHERE ranges <> excluded.ranges OR checksum <> excluded.checksum",
          key.peer,
          key.channel,
          key.epoch,
          nowNs,
          RowChecksum.of(ranges.array()),
          ranges.array());
    }
    changed.clear();
    if (untilPrune <= 0) {
      untilPrune = NEW_STREAMS_BETWEEN_PRUNES;
      sql.update(
          "DELETE FROM seen WHERE used_ns < (SELECT used_ns FROM seen ORDER BY used_ns DESC LIMIT 1 OFFSET ?)",
          MAX_STREAMS);
    }
  }

  void rollBack() {
    changed.clear();
  }

  /** A damaged row counts as none: then a marked message may repeat, but none is dropped. */
  private RangeSet read(Key key) throws SQLException {
    List<Row> rows =
        sql.list(
            row -> new Row(row.getInt(1), SqlConnection.blob(row, 2)),
            "SELECT checksum, ranges FROM seen WHERE peer = ? AND channel = ? AND epoch = ?",
            key.peer,
            key.channel,
            key.epoch);
    RangeSet sequences = new RangeSet();
    if (rows.isEmpty()) {
      untilPrune--;
    } else if (rows.get(0).checksum == RowChecksum.of(rows.get(0).ranges)) {
      for (ByteBuffer ranges = ByteBuffer.wrap(rows.get(0).ranges); ranges.hasRemaining(); ) {
        sequences.add(ranges.getLong(), ranges.getLong());
      }
    }
    return sequences;
  }
}
