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

/** Waits for a send, shows its progress, and prints the cause when it stalls. */
public final class SendMonitor {
  private static final long TICK_MS = 500;
  private static final int STALL_TICKS_WHILE_SILENT = 3;
  private static final int STALL_TICKS_WHILE_UP = 10;
  private static final int TICKS_BETWEEN_REMINDERS = 30;

  private final Node node;
  private final String peer;
  private final String channel;
  private final PrintWriter err;
  private @Nullable ProgressBar bar;
  private long confirmed;
  private long arrived;
  private int stalledTicks;
  private int lastNoticeTick;
  private String lastNotice = "";

  public SendMonitor(Node node, String peer, String channel, PrintWriter err) {
    this.node = node;
    this.peer = peer;
    this.channel = channel;
    this.err = err;
  }

  /** Draws this bar while it waits. A send that is over by the first tick shows none. */
  public void showProgress(ProgressBar bar) {
    this.bar = bar;
  }

  /** Returns once the future has completed, in whatever way. */
  public void await(Future<?> future) throws InterruptedException {
    while (!future.isDone()) {
      try {
        future.get(TICK_MS, TimeUnit.MILLISECONDS);
      } catch (ExecutionException | TimeoutException e) {
        node.ledger(peer).ifPresent(this::tick);
      }
    }
    eraseBar();
  }

  private void tick(PeerLedger ledger) {
    reportStall(ledger);
    if (bar != null && ledger.bytesUnconfirmed() > 0) {
      bar.show(System.nanoTime(), ledger.bytesArrived());
    }
  }

  private void eraseBar() {
    if (bar != null) {
      bar.erase();
    }
  }

  private void reportStall(PeerLedger ledger) {
    boolean progressed = ledger.messagesConfirmed() != confirmed || ledger.bytesArrived() > arrived;
    confirmed = ledger.messagesConfirmed();
    arrived = ledger.bytesArrived();
    if (progressed || ledger.messagesUnconfirmed() == 0) {
      stalledTicks = 0;
      lastNotice = "";
      return;
    }
    boolean up = ledger.state() == PeerLedger.State.UP;
    if (++stalledTicks < (up ? STALL_TICKS_WHILE_UP : STALL_TICKS_WHILE_SILENT)) {
      return;
    }
    String cause =
        ledger
            .trouble()
            .orElse(
                up ? "it is up, and has not yet confirmed on channel " + channel : "it is silent");
    if (!cause.equals(lastNotice) || stalledTicks - lastNoticeTick >= TICKS_BETWEEN_REMINDERS) {
      lastNotice = cause;
      lastNoticeTick = stalledTicks;
      String at = ledger.address().map(a -> " at " + NetUtil.toSocketAddressString(a)).orElse("");
      eraseBar();
      err.printf(
              "waiting for %s%s, with %d unconfirmed: %s%n",
              peer, at, ledger.messagesUnconfirmed(), cause)
          .flush();
    }
  }
}
