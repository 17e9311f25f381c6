package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;
import dev.tactus.internal.idempotency.RecoveredSend;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.SavedBudget;
import dev.tactus.store.Direction;
import dev.tactus.store.StoreStatus;
import dev.tactus.store.internal.disk.Database;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.SqlConnection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * An open store, as its node sees it.
 *
 * <p>Threads: it is called as {@link StorageStage} says, mostly on the I/O thread. It takes no lock
 * and never touches the disk once started: each call posts a command to the writer.
 */
final class DurableStage implements StorageStage {
  final AdminOperations admin;
  final UnlistedPeers unlistedPeers;
  private final String name;
  private final WriterContext ctx;
  private final QueueRegistry queues;
  private final StoreWriter writer;
  private volatile @Nullable StoreMeters meters;
  private volatile @Nullable Thread writerThread;
  private volatile boolean closed;

  DurableStage(StoreSettings settings, Database database, Limits limits) throws SQLException {
    name = database.header().name();
    ctx = new WriterContext(settings, database);
    queues = new QueueRegistry(ctx, limits);
    writer = new StoreWriter(ctx, queues);
    admin = new AdminOperations(ctx, queues);
    unlistedPeers = new UnlistedPeers(ctx, limits.peers());
    // A log without room shows as trouble from the start. Messages are delivered all the same.
    for (var step :
        List.<SqlConnection.Work>of(
            ctx.retention::load, ctx.keys::load, unlistedPeers::load, database.space::allowance)) {
      try {
        step.run();
      } catch (SQLException e) {
        ctx.backOff(e);
      }
    }
  }

  boolean isRunning() {
    return writerThread != null && !closed;
  }

  StoreStatus status() {
    String stall = ctx.watchdog.stall();
    return ctx.usage.status(ctx.clock.nowNs(), stall != null ? stall : ctx.health.trouble());
  }

  @Override
  public boolean isDurable() {
    return true;
  }

  @Override
  public SendQuota quota() {
    return ctx.usage;
  }

  @Override
  public void start(StageContext node) {
    ctx.attach(node);
    unlistedPeers.onStart();
    if (node.meterRegistry() != null) {
      meters = new StoreMeters(node.meterRegistry(), name, this::status);
    }
    Thread thread = new Thread(writer, "tactus-" + name + "-store");
    thread.setDaemon(false);
    thread.start();
    writerThread = thread;
  }

  @Override
  public void submit(OutboundBatch batch) {
    String corruption = ctx.health.corruption();
    if (corruption != null) {
      batch.settle(0, batch.count(), new SendException(Reason.NOT_STORED, false, corruption));
    } else if (!hasRecipient(batch)) {
      batch.settle(0, batch.count(), OutboxQueue.unknownPeer(batch.peer()));
    } else if (closed) {
      batch.settle(0, batch.count(), new SendException(Reason.CLOSED, false, "the node is closed"));
    } else if (ctx.submissions.add(batch)) {
      Runnable takeAll = () -> ctx.submissions.takeQueued().forEach(this::store);
      ctx.commands.postBatched(takeAll, ctx.node().ioThread());
    }
  }

  @Override
  public void deliver(Delivery delivery, Confirmer sender) {
    ctx.commands.postBatched(() -> store(delivery, sender), ctx.node().ioThread());
  }

  @Override
  public void flush(String peer) {
    ctx.node().endpoint().flush(peer);
    if (ctx.watchdog.stall() == null) {
      ctx.commands.post(() -> queues.activeOutboxes(peer).forEach(OutboxQueue::flush));
    }
  }

  @Override
  public void onPeerEvent(String peer, PeerEvent event) {
    if (event != PeerEvent.RESTARTED) {
      ctx.usage.setPeerUp(peer, event == PeerEvent.UP);
    }
    if (event == PeerEvent.UP) {
      unlistedPeers.onUp(peer);
      // Its queues may have waited for the read-ahead that absent peers cannot have.
      ctx.commands.post(() -> {});
    } else if (event == PeerEvent.FORGOTTEN) {
      unlistedPeers.onForgotten(peer);
      ctx.commands.post(() -> queues.activeOutboxes(peer).forEach(OutboxQueue::onPeerForgotten));
    }
  }

  @Override
  public void onRolledBack(String peer, long epochMask) {
    ctx.commands.post(
        () -> {
          ctx.database.epochs.onRolledBack(peer, epochMask);
          ctx.commitWithin(0);
        });
  }

  @Override
  public @Nullable SavedBudget savedBudget(String link) {
    return ctx.database.budget.inherited(link, ctx.clock.nowNs());
  }

  @Override
  public void saveBudget(String link, SavedBudget spent) {
    long savedNs = ctx.clock.nowNs();
    ctx.commands.post(
        () -> {
          ctx.database.budget.set(link, savedNs, spent);
          ctx.commitWithin(0);
        });
  }

  @Override
  public List<RecoveredSend> takeRecoveredSends() {
    return ctx.keys.takeRecovered();
  }

  @Override
  public void drain() {
    ctx.commands.post(() -> ctx.draining = true);
  }

  @Override
  public CompletableFuture<Void> close() {
    closed = true;
    writer.stop();
    if (meters != null) {
      UserCode.run(meters::close);
    }
    Thread thread = writerThread;
    if (thread == null) {
      writer.closeDatabase();
      return CompletableFuture.completedFuture(null);
    }
    // The node's pools may all be taken by the application's code.
    Executor newThread = task -> new Thread(task, "tactus-" + name + "-store-close").start();
    return CompletableFuture.runAsync(() -> ctx.watchdog.awaitClose(thread), newThread);
  }

  private boolean hasRecipient(OutboundBatch batch) {
    return ctx.node().endpoint().knowsPeer(batch.peer())
        || (batch.isUntilStored() && unlistedPeers.isExpected(batch.peer()));
  }

  private void store(Submission submission) {
    if (queues.open(submission.key) instanceof OutboxQueue queue) {
      queue.submit(submission);
    } else {
      ctx.onIoThread(() -> submission.abandon(Reason.TOO_MANY_CHANNELS, QueueRegistry.TOO_MANY));
    }
  }

  private void store(Delivery delivery, Confirmer sender) {
    var key =
        new QueueKey(Direction.INBOX, delivery.origin().sender(), delivery.origin().channel());
    if (queues.open(key) instanceof InboxQueue queue) {
      queue.deliver(delivery, sender);
      return;
    }
    for (int i = 0; i < delivery.count(); i++) {
      sender.reject(delivery, i, QueueRegistry.TOO_MANY);
    }
  }
}
