package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.spi.Acknowledger;
import dev.tactus.internal.spi.OutboundBatch;
import dev.tactus.internal.spi.SendQuota;
import dev.tactus.internal.spi.StageContext;
import dev.tactus.internal.spi.StorageStage;
import dev.tactus.internal.threads.UserCode;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Limits;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.store.Direction;
import dev.tactus.store.StoreStatus;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.Database;
import dev.tactus.store.internal.disk.Mishaps;
import dev.tactus.store.internal.disk.Sql;
import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A store as its node sees it. Each call only posts to the clerk. */
final class OpenStore implements StorageStage {
  private final String node;
  private final Desk desk;
  private final Lines lines;
  private final Clerk clerk;
  private volatile @Nullable StoreMeters meters;
  private volatile boolean started;
  private volatile boolean closed;

  private OpenStore(StoreSettings settings, Database database, Limits limits) throws SQLException {
    node = database.header().name();
    desk = new Desk(settings, database);
    Recorder recorder = new Recorder(desk);
    lines = new Lines(desk, limits, recorder);
    clerk = new Clerk(desk, lines, recorder);
    attempt(desk.retention::load);
    // A folder whose log has no room is in trouble from the start.
    attempt(database.room::allowance);
  }

  /** The messages may still be delivered if this fails. */
  private void attempt(Sql.Work work) {
    try {
      work.run();
    } catch (SQLException e) {
      desk.onFailure(e);
      desk.commitWithin(Desk.REST_NS);
    }
  }

  static OpenStore open(StoreSettings settings, String node, Limits limits) throws IOException {
    Database database = Database.open(settings.folder(), node);
    try {
      return new OpenStore(settings, database, limits);
    } catch (SQLException | RuntimeException | Error e) {
      try (database) {
        throw e;
      } catch (SQLException failure) {
        throw new IOException(Mishaps.describe(settings.folder(), failure), failure);
      }
    }
  }

  boolean isRunning() {
    return started && !closed;
  }

  StoreStatus status() {
    String stall = desk.watchdog.stall();
    return desk.holdings.status(stall != null ? stall : desk.health.trouble());
  }

  Errands errands() {
    return new Errands(desk, lines);
  }

  @Override
  public boolean isDurable() {
    return true;
  }

  @Override
  public SendQuota quota() {
    return desk.holdings;
  }

  @Override
  public void start(StageContext host) {
    desk.attach(host);
    if (host.meterRegistry() != null) {
      meters = new StoreMeters(host.meterRegistry(), node, this::status);
    }
    Thread thread = new Thread(clerk, "tactus-" + node + "-store");
    thread.setDaemon(false);
    thread.start();
    started = true;
  }

  @Override
  public void submit(OutboundBatch shipment) {
    StageContext host = desk.host();
    String damage = desk.health.damage();
    if (damage != null) {
      refuse(shipment, SendException.Reason.NOT_STORED, damage);
    } else if (!host.endpoint().knowsPeer(shipment.peer())) {
      refuse(shipment, SendException.Reason.UNKNOWN_PEER, "no peer is named " + shipment.peer());
    } else if (closed) {
      refuse(shipment, SendException.Reason.CLOSED, "the node is closed");
    } else if (desk.sends.add(shipment)) {
      desk.mailbox.postInTurn(() -> desk.sends.takeQueued().forEach(this::store), host.ioThread());
    }
  }

  @Override
  public void deliver(Delivery delivery, Acknowledger verdicts) {
    desk.mailbox.postInTurn(() -> store(delivery, verdicts), desk.host().ioThread());
  }

  @Override
  public void hurry(String peer) {
    desk.host().endpoint().hurry(peer);
    if (desk.watchdog.stall() == null) {
      forEachActive(peer, OutLine::hurry);
    }
  }

  private void forEachActive(String peer, Consumer<OutLine> action) {
    desk.mailbox.post(
        () -> {
          for (Line line : desk.active) {
            if (line instanceof OutLine out && line.address.peer().equals(peer)) {
              action.accept(out);
            }
          }
        });
  }

  @Override
  public void onPeerEvent(String peer, PeerEvent event) {
    if (event != PeerEvent.RESTARTED) {
      desk.holdings.setUp(peer, event == PeerEvent.UP);
    }
    if (event == PeerEvent.UP) {
      // Its channels may have waited for the read-ahead that absent peers cannot have.
      desk.mailbox.post(() -> {});
    } else if (event == PeerEvent.FORGOTTEN) {
      forEachActive(peer, OutLine::onPeerForgotten);
    }
  }

  @Override
  public void onRolledBack(String peer, long epochMask) {
    desk.mailbox.post(
        () -> {
          desk.epochs.onRolledBack(peer, epochMask);
          desk.commitWithin(0);
        });
  }

  @Override
  public void drain() {
    desk.mailbox.post(() -> desk.draining = true);
  }

  @Override
  public CompletableFuture<Void> close() {
    closed = true;
    CompletableFuture<Void> done = clerk.stop();
    if (meters != null) {
      UserCode.run(meters::close);
    }
    if (!started) {
      clerk.closeDatabase();
      return done;
    }
    return CompletableFuture.runAsync(() -> desk.watchdog.awaitClose(done), this::onNewThread);
  }

  /** The node's pools may all be taken by the application's code. */
  private void onNewThread(Runnable task) {
    new Thread(task, "tactus-" + node + "-store-close").start();
  }

  private void store(Submission submission) {
    if (lines.open(submission.address) instanceof OutLine line) {
      line.submit(submission);
    } else {
      desk.onIoThread(
          () -> submission.abandon(SendException.Reason.TOO_MANY_CHANNELS, Lines.TOO_MANY));
    }
  }

  private void store(Delivery delivery, Acknowledger verdicts) {
    Delivery.Origin origin = delivery.origin();
    if (lines.open(new Address(Direction.INBOX, origin.sender(), origin.channel()))
        instanceof InLine line) {
      line.deliver(delivery, verdicts);
      return;
    }
    for (int i = 0; i < delivery.count(); i++) {
      verdicts.reject(delivery, i, Lines.TOO_MANY);
    }
  }

  private static void refuse(OutboundBatch shipment, SendException.Reason reason, String words) {
    shipment.settle(0, shipment.count(), new SendException(reason, false, words));
  }
}
