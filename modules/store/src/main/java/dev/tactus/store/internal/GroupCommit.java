package dev.tactus.store.internal;

import dev.tactus.store.internal.disk.DiskSpace;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.SqlConnection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * One transaction for all queues. They change none of their own state while they write, but leave
 * that to actions that run only if the commit succeeds.
 */
final class GroupCommit {
  /** It takes no further message once it has this many bytes, so that no commit is slow. */
  private static final long MAX_BYTES = 2 << 20;

  /** Whether a message can be added. */
  enum Admission {
    GRANTED,
    NEXT_COMMIT,
    OVER_LIMIT,
    DISK_FULL
  }

  private final WriterContext ctx;
  private final List<Runnable> onSuccess = new ArrayList<>();
  private final long freeBytes;
  private DiskSpace.Allowance disk = new DiskSpace.Allowance(0, 0, false);
  private long added;
  private long deleted;
  private boolean deletesDeferred;
  private boolean diskFull;

  GroupCommit(WriterContext ctx) {
    this.ctx = ctx;
    freeBytes = ctx.usage.free();
  }

  /** Reserves room to add so many bytes to a queue, if there is any. */
  Admission reserve(QueueKey queue, long cost) {
    if (added > 0 && added + cost > Math.min(MAX_BYTES, disk.additions())) {
      ctx.commitWithin(0);
      return Admission.NEXT_COMMIT;
    }
    if (added + cost > freeBytes - ctx.usage.reservedFrom(queue)) {
      return Admission.OVER_LIMIT;
    }
    if (cost > disk.additions()) {
      diskFull = true;
      ctx.refusedBytes = Math.min(cost, MAX_BYTES);
      return Admission.DISK_FULL;
    }
    added += cost;
    ctx.database.markHeaderDirty();
    return Admission.GRANTED;
  }

  /** Reserves room in the log to delete so many bytes. What finds none waits for a later commit. */
  boolean reserveDelete(long cost) {
    // However little room there is, trying costs nothing while the log can be reused.
    if (deleted + cost > disk.deletions() && (deleted > 0 || disk.logHeld())) {
      deletesDeferred = true;
      ctx.commitWithin(deleted > 0 ? 0 : WriterContext.BACKOFF_NS);
      return false;
    }
    deleted += cost;
    return true;
  }

  boolean hasDeferredDeletes() {
    return deletesDeferred;
  }

  void onSuccess(Runnable action) {
    onSuccess.add(action);
  }

  void commit(SqlConnection.Work work) throws SQLException {
    ctx.watchdog.onStep();
    disk = ctx.database.space.allowance();
    ctx.retention.onBegin();
    ctx.database.commit(ctx.clock.nowNs(), ctx.clock.wallNs(), work);
    ctx.usage.update(ctx.database.header().dead());
    if (!diskFull && (added > 0 || disk.additions() > ctx.refusedBytes)) {
      ctx.health.onRecovered();
    } else if (diskFull || ctx.health.hasTransientFault()) {
      ctx.health.onTransientFault(ctx.database.space.describeFull(), null);
    }
    onSuccess.forEach(Runnable::run);
    ctx.node().roomFreed().run();
  }
}
