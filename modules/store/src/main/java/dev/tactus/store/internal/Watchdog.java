package dev.tactus.store.internal;

import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices from outside that the clerk waits for the disk, and ends what must not wait with it:
 * sends with a deadline, and {@code close}. It looks on the I/O thread, and only while the clerk is
 * at work.
 */
final class Watchdog {
  private static final Logger LOG = LoggerFactory.getLogger(Watchdog.class);

  /** A disk that takes this long over one step is stalled. */
  private static final long STALL_NS = Time.SECOND;

  /** A closing node waits this long for one step. */
  private static final long CLOSE_PATIENCE_NS = 5 * Time.SECOND;

  private static final long LOOK_NS = 250 * Time.MILLISECOND;

  private final Desk desk;
  private final AtomicBoolean lookComing = new AtomicBoolean();
  private final LogRateLimiter complaints = new LogRateLimiter();
  private volatile long stepBegunNs = Time.NEVER;
  private boolean logged;

  Watchdog(Desk desk) {
    this.desk = desk;
  }

  /** The clerk begins a commit, a read or another bounded use of the disk. */
  void onStep() {
    stepBegunNs = NanoClock.nowNs();
    lookLater();
  }

  void onIdle() {
    stepBegunNs = Time.NEVER;
  }

  /** Describes the stall, if there is one. For any thread. */
  @Nullable String stall() {
    long waitedNs = waitedNs();
    return waitedNs < STALL_NS
        ? null
        : Names.printable(
            "the disk of the store in %s is stalled: it has not answered for %d s"
                .formatted(desk.settings.folder(), waitedNs / Time.SECOND));
  }

  /** Blocks until the clerk has closed the database, or its disk has stalled for too long. */
  void awaitClose(CompletableFuture<Void> closed) {
    while (!closed.isDone() && waitedNs() < CLOSE_PATIENCE_NS) {
      try {
        closed.get(LOOK_NS, TimeUnit.NANOSECONDS);
      } catch (InterruptedException | ExecutionException | TimeoutException e) {
        LOG.trace("The store is still closing", e);
      }
    }
    String stall = stall();
    if (!closed.isDone()) {
      LOG.warn("The node closes, and its folder stays locked until the disk answers: {}", stall);
      desk.host().ioThread().execute(() -> desk.sends.closeAll("the node closed while " + stall));
    }
  }

  private long waitedNs() {
    long begunNs = stepBegunNs;
    return begunNs == Time.NEVER ? 0 : NanoClock.nowNs() - begunNs;
  }

  private void lookLater() {
    if (!lookComing.get() && lookComing.compareAndSet(false, true)) {
      desk.host().ioThread().executeAfter(LOOK_NS, this::look);
    }
  }

  private void look() {
    String stall = stall();
    if (stall != null) {
      desk.sends.expireUpTo(NanoClock.nowNs(), "the deadline passed while " + stall);
      if (!logged && complaints.allows()) {
        logged = true;
        LOG.warn("Messages wait: {}", stall);
      }
    } else {
      // The clerk knows better how a send has ended, so it gets some time to say so.
      desk.sends.expireUpTo(NanoClock.nowNs() - STALL_NS, "the deadline passed at a slow disk");
      if (logged) {
        logged = false;
        LOG.info("The disk of the store in {} answers again", desk.settings.folder());
      }
    }
    lookComing.set(false);
    if (stepBegunNs != Time.NEVER) {
      lookLater();
    }
  }
}
