package dev.tactus.store.internal;

import dev.tactus.store.internal.disk.Sql;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * One group commit. Lines change nothing of their own while they write: they leave what follows
 * from it here, and it is done only if the commit succeeds.
 */
final class Transaction {
  /** It takes no further message once it has this many bytes, so that no commit is slow. */
  private static final long ENOUGH_BYTES = 2 << 20;

  /** Whether a message can be added. */
  enum Room {
    THERE,
    NEXT_TIME,
    OVER_LIMIT,
    DISK_FULL
  }

  private final Desk desk;
  private final List<Runnable> consequences = new ArrayList<>();
  private final long limitRoom;
  private final long diskRoom;
  private long added;
  private boolean diskFull;

  Transaction(Desk desk) {
    this.desk = desk;
    limitRoom = desk.holdings.free();
    diskRoom = desk.database.room.forMessages();
  }

  /** Takes room for so many bytes, if there is any. */
  Room take(long cost) {
    if (added > 0 && added + cost > Math.min(ENOUGH_BYTES, diskRoom)) {
      desk.commitWithin(0);
      return Room.NEXT_TIME;
    }
    if (added + cost > limitRoom) {
      return Room.OVER_LIMIT;
    }
    if (cost > diskRoom) {
      diskFull = true;
      desk.refusedBytes = Math.min(cost, ENOUGH_BYTES);
      return Room.DISK_FULL;
    }
    added += cost;
    return Room.THERE;
  }

  void then(Runnable consequence) {
    consequences.add(consequence);
  }

  void commit(Sql.Work work) throws SQLException {
    desk.database.commit(desk.clock.nowNs(), desk.clock.wallNs(), work);
    desk.holdings.update(desk.database.header().dead());
    if (diskFull) {
      desk.health.onDiskFull();
    } else if (added > 0 || diskRoom > desk.refusedBytes) {
      desk.health.onRecovered();
    }
    consequences.forEach(Runnable::run);
  }
}
