package dev.tactus.cli.node;

import dev.tactus.Node;
import dev.tactus.PeerLedger;
import io.netty.util.NetUtil;
import java.io.PrintWriter;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** Waits for a send, shows its progress, and says what it is waiting for when nothing moves. */
final class Waiting {
  private static final long TICK_MS = 500;
  private static final int TICKS_WHILE_SILENT = 3;
  private static final int TICKS_WHILE_UP = 10;
  private static final int TICKS_BETWEEN_REMINDERS = 30;

  private final Node node;
  private final String peer;
  private final String channel;
  private final PrintWriter err;
  private @Nullable ProgressBar bar;
  private long confirmed;
  private long arrived;
  private int stalledTicks;
  private int saidAtTick;
  private String said = "";

  Waiting(Node node, String peer, String channel, PrintWriter err) {
    this.node = node;
    this.peer = peer;
    this.channel = channel;
    this.err = err;
  }

  /** Draws this bar while it waits. A send that is over by the first tick shows none. */
  void showProgress(ProgressBar bar) {
    this.bar = bar;
  }

  /** Returns once the future has completed, in whatever way. */
  void until(Future<?> future) throws InterruptedException {
    while (!future.isDone()) {
      try {
        future.get(TICK_MS, TimeUnit.MILLISECONDS);
      } catch (ExecutionException | TimeoutException e) {
        node.ledger(peer).ifPresent(this::tick);
      }
    }
    eraseBar();
  }

  private void tick(PeerLedger page) {
    reportStall(page);
    if (bar != null && page.bytesUnconfirmed() > 0) {
      bar.show(System.nanoTime(), page.bytesArrived());
    }
  }

  private void eraseBar() {
    if (bar != null) {
      bar.erase();
    }
  }

  private void reportStall(PeerLedger page) {
    boolean moved = page.messagesConfirmed() != confirmed || page.bytesArrived() > arrived;
    confirmed = page.messagesConfirmed();
    arrived = page.bytesArrived();
    if (moved || page.messagesUnconfirmed() == 0) {
      stalledTicks = 0;
      said = "";
      return;
    }
    boolean up = page.state() == PeerLedger.State.UP;
    if (++stalledTicks < (up ? TICKS_WHILE_UP : TICKS_WHILE_SILENT)) {
      return;
    }
    String cause =
        page.trouble()
            .orElse(
                up ? "it is up, and has not yet confirmed on channel " + channel : "it is silent");
    if (!cause.equals(said) || stalledTicks - saidAtTick >= TICKS_BETWEEN_REMINDERS) {
      said = cause;
      saidAtTick = stalledTicks;
      String at = page.address().map(a -> " at " + NetUtil.toSocketAddressString(a)).orElse("");
      eraseBar();
      err.printf(
              "waiting for %s%s, with %d unconfirmed: %s%n",
              peer, at, page.messagesUnconfirmed(), cause)
          .flush();
    }
  }
}
