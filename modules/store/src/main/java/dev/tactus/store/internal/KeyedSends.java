package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.internal.idempotency.RecoveredSend;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.store.internal.disk.KeyTables;
import dev.tactus.store.internal.disk.QueueRow;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the idempotency keys of sends. A key is written by the commit that adds its message, and
 * its outcome by the one that deletes the message. So no crash leaves a message without its key, or
 * a key whose message is lost.
 *
 * <p>Threads: it is the writer's, but any thread may take the recovered sends. Their futures
 * complete on the node's callback pool.
 */
final class KeyedSends {
  /** A send that waits for the peer. */
  private static final class OpenSend {
    final KeyTables.Open row;

    /** For a send of an earlier process. One of this process has a future of its own. */
    final @Nullable CompletableFuture<Void> recovered;

    /** Only discarding deletes a message without giving it an outcome, so that is the default. */
    @Nullable SendException failure =
        new SendException(Reason.UNKNOWN_PEER, true, "the outbox of its peer was discarded");

    OpenSend(KeyTables.Open row, @Nullable CompletableFuture<Void> recovered) {
      this.row = row;
      this.recovered = recovered;
    }
  }

  private final WriterContext ctx;
  private final NavigableMap<Long, OpenSend> byMessageId = new TreeMap<>();
  private final AtomicReference<List<RecoveredSend>> recovered = new AtomicReference<>(List.of());

  KeyedSends(WriterContext ctx) {
    this.ctx = ctx;
  }

  /** Reads what earlier processes left. This comes before any message is sent. */
  void load() throws SQLException {
    List<RecoveredSend> sends = new ArrayList<>();
    for (KeyTables.Ended ended : ctx.database.keys.ended()) {
      CompletableFuture<Void> outcome = new CompletableFuture<>();
      UserCode.complete(outcome, ended.failure());
      sends.add(new RecoveredSend(ended.key(), outcome));
    }
    for (KeyTables.Open open : ctx.database.keys.open()) {
      CompletableFuture<Void> outcome = new CompletableFuture<>();
      byMessageId.put(open.messageId(), new OpenSend(open, outcome));
      sends.add(new RecoveredSend(open.key(), outcome));
    }
    recovered.set(sends);
  }

  List<RecoveredSend> takeRecovered() {
    return recovered.getAndSet(List.of());
  }

  /** Writes the key, if there is one, of a submission that this commit adds. */
  void onAdded(GroupCommit commit, QueueRow queue, Submission submission) throws SQLException {
    byte[] key = submission.idempotencyKey;
    if (key == null) {
      return;
    }
    if (submission.untilStored) {
      ctx.database.keys.add(new KeyTables.Ended(key, null));
    } else {
      KeyTables.Open open = new KeyTables.Open(queue.rowId(submission.position), key);
      ctx.database.keys.add(open);
      commit.onSuccess(() -> byMessageId.put(open.messageId(), new OpenSend(open, null)));
    }
  }

  /** Notes the outcome of the messages between two positions, which are about to be deleted. */
  void onOutcome(QueueRow queue, long from, long to, @Nullable SendException failure) {
    between(queue, from, to).forEach(send -> send.failure = failure);
  }

  /** Writes the outcomes of the messages between two positions, which this commit deletes. */
  void onDeleted(GroupCommit commit, QueueRow queue, long from, long to) throws SQLException {
    for (OpenSend send : between(queue, from, to)) {
      ctx.database.keys.remove(send.row);
      ctx.database.keys.add(new KeyTables.Ended(send.row.key(), send.failure));
      commit.onSuccess(
          () -> {
            byMessageId.remove(send.row.messageId());
            report(send, send.failure);
          });
    }
  }

  void onClosed() {
    byMessageId.values().forEach(send -> report(send, OutboxQueue.closedWhileStored()));
  }

  private Collection<OpenSend> between(QueueRow queue, long from, long to) {
    return byMessageId.isEmpty()
        ? List.of()
        : byMessageId.subMap(queue.rowId(from), queue.rowId(to)).values();
  }

  private void report(OpenSend send, @Nullable SendException failure) {
    CompletableFuture<Void> outcome = send.recovered;
    if (outcome != null) {
      ctx.node().callbacks().execute(() -> UserCode.complete(outcome, failure));
    }
  }
}
