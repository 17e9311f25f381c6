package dev.tactus.store.internal;

import dev.tactus.store.internal.disk.DiskRoom;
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
  private DiskRoom.Allowance disk = new DiskRoom.Allowance(0, 0, false);
  private long added;
  private long deleted;
  private boolean deletionsLeft;
  private boolean diskFull;

  Transaction(Desk desk) {
    this.desk = desk;
    limitRoom = desk.holdings.free();
  }

  /** Takes room for so many bytes, if that leaves the reserve of the store's limit free. */
  Room take(long cost, long reserve) {
    if (added > 0 && added + cost > Math.min(ENOUGH_BYTES, disk.additions())) {
      desk.commitWithin(0);
      return Room.NEXT_TIME;
    }
    if (added + cost > limitRoom - reserve) {
      return Room.OVER_LIMIT;
    }
    if (cost > disk.additions()) {
      diskFull = true;
      desk.refusedBytes = Math.min(cost, ENOUGH_BYTES);
      return Room.DISK_FULL;
    }
    added += cost;
    desk.database.renewHeader();
    return Room.THERE;
  }

  /** Takes room in the log to delete so many bytes. What finds none waits for a later commit. */
  boolean takeForDeletion(long cost) {
    // However little room there is, trying costs nothing while the log can be reused.
    if (deleted + cost > disk.deletions() && (deleted > 0 || disk.logHeld())) {
      deletionsLeft = true;
      desk.commitWithin(deleted > 0 ? 0 : Desk.REST_NS);
      return false;
    }
    deleted += cost;
    return true;
  }

  boolean hasLeftDeletions() {
    return deletionsLeft;
  }

  void then(Runnable consequence) {
    consequences.add(consequence);
  }

  void commit(Sql.Work work) throws SQLException {
    desk.watchdog.onStep();
    disk = desk.database.room.allowance();
    desk.retention.onTransaction();
    desk.database.commit(desk.clock.nowNs(), desk.clock.wallNs(), work);
    desk.holdings.update(desk.database.header().dead());
    if (!diskFull && (added > 0 || disk.additions() > desk.refusedBytes)) {
      desk.health.onRecovered();
    } else if (diskFull || desk.health.hasSetback()) {
      desk.health.onDiskFull(desk.database.room.describeFull());
    }
    consequences.forEach(Runnable::run);
  }
}
