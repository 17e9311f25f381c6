package dev.tactus.cli.node;

import dev.tactus.Node;
import dev.tactus.PeerLedger;
import io.netty.util.NetUtil;
import java.io.PrintWriter;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Waits for a send, and says what it is waiting for when nothing moves. */
final class Waiting {
  private static final long TICK_MS = 500;
  private static final int TICKS_WHILE_SILENT = 3;
  private static final int TICKS_WHILE_UP = 10;
  private static final int TICKS_BETWEEN_REMINDERS = 30;

  private final Node node;
  private final String peer;
  private final String channel;
  private final PrintWriter err;
  private long confirmed;
  private int stalledTicks;
  private int saidAtTick;
  private String said = "";

  Waiting(Node node, String peer, String channel, PrintWriter err) {
    this.node = node;
    this.peer = peer;
    this.channel = channel;
    this.err = err;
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
  }

  private void tick(PeerLedger page) {
    if (page.messagesUnconfirmed() == 0 || page.messagesConfirmed() != confirmed) {
      confirmed = page.messagesConfirmed();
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
      err.printf(
              "waiting for %s%s, with %d unconfirmed: %s%n",
              peer, at, page.messagesUnconfirmed(), cause)
          .flush();
    }
  }
}
