package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.internal.disk.DiskRoom;
import dev.tactus.store.internal.disk.Mishaps;
import java.io.IOException;
import java.sql.SQLException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The store's thread. All that comes in during one sync is written with the next. */
final class Clerk implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(Clerk.class);

  /** Free pages and a long log are given back after this long without a commit. */
  private static final long QUIET_NS = Time.SECOND;

  private final Desk desk;
  private final Lines lines;
  private final Recorder recorder;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private long shrinkDueNs = Time.NEVER;
  private boolean stopping;

  Clerk(Desk desk, Lines lines, Recorder recorder) {
    this.desk = desk;
    this.lines = lines;
    this.recorder = recorder;
  }

  CompletableFuture<Void> stop() {
    desk.mailbox.close(() -> stopping = true);
    return closed;
  }

  @Override
  public void run() {
    try {
      serve();
      lines.outgoing().forEach(OutLine::onClosed);
      desk.flush();
      desk.watchdog.onStep();
    } finally {
      closeDatabase();
    }
  }

  private void serve() {
    long dueNs = 0;
    while (!stopping) {
      try {
        desk.watchdog.onIdle();
        desk.mailbox.take(dueNs).forEach(this::obey);
        dueNs = round();
      } catch (InterruptedException | RuntimeException | Error e) {
        desk.onFailure(e);
        dueNs = NanoClock.nowNs() + Desk.REST_NS;
      }
    }
  }

  void closeDatabase() {
    try {
      desk.database.close();
    } catch (IOException | SQLException e) {
      LOG.warn(
          "Closing the store in {} failed; what was committed is safe", desk.settings.folder(), e);
    } finally {
      closed.complete(null);
    }
  }

  private void obey(Runnable command) {
    try {
      command.run();
    } catch (RuntimeException | Error e) {
      desk.onFailure(e);
    }
  }

  /** Returns when the next round is due. */
  private long round() {
    long nowNs = NanoClock.nowNs();
    desk.active.forEach(line -> line.onTime(nowNs));
    desk.flush();
    boolean clockWasSet = desk.clock.noticeStep();
    if (clockWasSet) {
      // A restored machine sets its clock, perhaps long before it reaches a peer.
      desk.epochs.renew(desk.clock.wallNs());
    }
    if ((clockWasSet || stopping) && desk.holdings.hasMessages()) {
      desk.database.renewHeader();
      desk.commitWithin(0);
    }
    if (desk.commitDueNs() <= nowNs || stopping) {
      commit();
    } else if (shrinkDueNs <= nowNs) {
      shrink();
    }
    long dueNs = stopping ? 0 : read();
    desk.flush();
    if (desk.holdings.hasMessages()) {
      dueNs = Math.min(dueNs, nowNs + StoreClock.WATCH_NS);
    }
    return Math.min(dueNs, Math.min(desk.commitDueNs(), shrinkDueNs));
  }

  private void commit() {
    desk.onCommitBegun();
    List<Line> writers = List.copyOf(desk.active);
    Transaction transaction = new Transaction(desk);
    try {
      transaction.commit(
          () -> {
            desk.epochs.write(transaction);
            for (Line line : writers) {
              line.write(transaction, line.admit(transaction));
            }
          });
      if (!transaction.hasLeftDeletions()) {
        recorder.onCommitted();
      }
      desk.host().roomFreed().run();
    } catch (SQLException | RuntimeException | Error e) {
      String words = desk.onFailure(e);
      SendException cause =
          new SendException(SendException.Reason.NOT_STORED, Mishaps.mayHaveCommitted(e), words);
      writers.forEach(line -> line.onCommitFailed(cause));
      recorder.onFailed(words);
      desk.commitWithin(Desk.REST_NS);
    }
    if (writers.size() > 1) {
      // The first line has the best chance of room, so each gets to be first.
      desk.active.remove(writers.get(0));
      desk.active.add(writers.get(0));
    }
    if (desk.health.hasSetback()) {
      desk.commitWithin(Desk.REST_NS);
      shrink();
    } else {
      shrinkDueNs = NanoClock.nowNs() + QUIET_NS;
    }
  }

  private long read() {
    long dueNs = Time.NEVER;
    for (Iterator<Line> each = desk.active.iterator(); each.hasNext(); ) {
      Line line = each.next();
      boolean more = line.read();
      line.audit();
      dueNs = Math.min(dueNs, more ? 0 : line.dueNs());
      if (!more && line.isWaiting()) {
        each.remove();
        if (line.isVacant()) {
          lines.forget(line);
        }
      }
    }
    return dueNs;
  }

  private void shrink() {
    shrinkDueNs = Time.NEVER;
    desk.watchdog.onStep();
    DiskRoom room = desk.database.room;
    try {
      if (desk.health.damage() != null) {
        return;
      }
      boolean wanted = desk.health.hasSetback() || room.isWasteful();
      if (wanted && room.shrink()) {
        shrinkDueNs = 0;
      } else if (room.isLogLong() && !room.checkpoint()) {
        shrinkDueNs = NanoClock.nowNs() + QUIET_NS;
      }
    } catch (SQLException e) {
      desk.onFailure(e);
      desk.commitWithin(Desk.REST_NS);
    }
  }
}
