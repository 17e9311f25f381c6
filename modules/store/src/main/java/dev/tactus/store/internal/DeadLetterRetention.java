package dev.tactus.store.internal;

import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.DeadLetterTable;
import dev.tactus.store.internal.disk.DeadLetterTable.Total;
import dev.tactus.store.internal.disk.HeaderRow;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.SqliteErrors;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which dead letters are evicted for newer ones. The others are retained: they count
 * against their channel's share, so that a failing consumer pushes back on its own senders alone.
 */
final class DeadLetterRetention {
  private static final Logger LOG = LoggerFactory.getLogger(DeadLetterRetention.class);
  private static final int DEFAULT_LETTERS = 10_000;

  /** The sum of the retained letters, and an id up to which no other letter is left. */
  private record State(long letters, long bytes, long evictedUpTo) {}

  private final WriterContext ctx;
  private final DeadLetterTable table;
  private final Set<DeadLetter.Reason> evictable;
  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private State committed = new State(0, 0, 0);
  private State pending = committed;

  DeadLetterRetention(WriterContext ctx) {
    this.ctx = ctx;
    table = ctx.database.deadLetters;
    // By default only those go whose sender had said when to give up on them.
    evictable =
        ctx.settings.maxDeadLetters().isPresent()
            ? EnumSet.allOf(DeadLetter.Reason.class)
            : EnumSet.of(DeadLetter.Reason.EXPIRED, DeadLetter.Reason.NOT_WORTH_IT);
  }

  /** Counts the retained letters that earlier runs have left. */
  void load() throws SQLException {
    if (ctx.settings.maxDeadLetters().isEmpty()) {
      table.forEachTotalExcept(evictable, total -> count(total, Runnable::run));
    }
  }

  boolean retains(DeadLetter.Reason cause) {
    return !evictable.contains(cause);
  }

  /** Forgets what a failed transaction did. */
  void onBegin() {
    pending = committed;
  }

  void add(GroupCommit commit, QueueKey key, MessageRow message, DeadLetterTable.Cause cause)
      throws SQLException {
    table.add(key, message, cause, ctx.settings.wallClock().instant());
    if (retains(cause.reason())) {
      count(new Total(key, 1, message.cost()), commit::onSuccess);
      commit.onSuccess(() -> warnIfNearlyFull(key));
    } else {
      trim(commit);
    }
  }

  void remove(GroupCommit commit, DeadLetter letter) throws SQLException {
    long cost = table.remove(letter.id());
    if (retains(letter.reason())) {
      count(new Total(QueueKey.of(letter), -1, -cost), commit::onSuccess);
    }
  }

  private void count(Total change, Executor onceCommitted) {
    long letters = pending.letters + change.letters();
    pending = new State(letters, pending.bytes + change.bytes(), pending.evictedUpTo);
    onceCommitted.execute(() -> committed = pending);
    onceCommitted.execute(() -> ctx.usage.retain(change.key(), change.bytes()));
  }

  /** Evicts the oldest until the rest are within the limits. The newest always stays. */
  private void trim(GroupCommit commit) throws SQLException {
    while (isOverLimit(table.sum())) {
      long id = table.firstOf(evictable, pending.evictedUpTo);
      if (!table.evict(id)) {
        throw SqliteErrors.corruption("dead letters are missing");
      }
      pending = new State(pending.letters, pending.bytes, id);
      commit.onSuccess(() -> committed = pending);
    }
  }

  private boolean isOverLimit(HeaderRow.Dead all) {
    long letters = all.letters() - pending.letters;
    return letters > ctx.settings.maxDeadLetters().orElse(DEFAULT_LETTERS)
        || (all.bytes() - pending.bytes > ctx.settings.maxBytes() / 8 && letters > 1);
  }

  private void warnIfNearlyFull(QueueKey key) {
    if (ctx.usage.retained(key) > ctx.usage.room(key) && logLimiter.allows()) {
      LOG.warn(
          "Dead letters take most of the room of {} in the store; once it is used up, the channel"
              + " waits until they are resent or dropped",
          Names.printable(key.describe()));
    }
  }
}
