package dev.tactus.store.internal;

import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices from outside that the writer waits for the disk, and ends what must not wait with it:
 * sends with a deadline, and {@code close}.
 *
 * <p>Threads: the writer publishes the start of each step in a volatile field. While it works, a
 * timer on the I/O thread checks that. Any thread may ask for the {@link #stall}.
 */
final class StallWatchdog {
  private static final Logger LOG = LoggerFactory.getLogger(StallWatchdog.class);

  /** A disk that takes this long over one step is stalled. */
  private static final long STALL_NS = Time.SECOND;

  /** A closing node waits this long for one step. */
  private static final long CLOSE_TIMEOUT_NS = 5 * Time.SECOND;

  private static final long CHECK_NS = 250 * Time.MILLISECOND;

  private final WriterContext ctx;
  private final AtomicBoolean checkScheduled = new AtomicBoolean();
  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private volatile long stepStartNs = Time.NEVER;
  private boolean logged;

  StallWatchdog(WriterContext ctx) {
    this.ctx = ctx;
  }

  /** The writer begins a commit, a read or another bounded use of the disk. */
  void onStep() {
    stepStartNs = NanoClock.nowNs();
    scheduleCheck();
  }

  void onIdle() {
    stepStartNs = Time.NEVER;
  }

  /** Describes the stall, if there is one. For any thread. */
  @Nullable String stall() {
    long waitedNs = waitedNs();
    return waitedNs < STALL_NS
        ? null
        : Names.printable(
            "the disk of the store in %s is stalled: it has not answered for %d s"
                .formatted(ctx.settings.folder(), waitedNs / Time.SECOND));
  }

  /** Blocks until the writer has closed the database, or its disk has stalled for too long. */
  void awaitClose(Thread writer) {
    while (writer.isAlive() && waitedNs() < CLOSE_TIMEOUT_NS) {
      try {
        TimeUnit.NANOSECONDS.timedJoin(writer, CHECK_NS);
      } catch (InterruptedException e) {
        LOG.trace("The store is still closing", e);
      }
    }
    String stall = stall();
    if (writer.isAlive()) {
      LOG.warn("The node closes, and its folder stays locked until the disk answers: {}", stall);
      ctx.node()
          .ioThread()
          .execute(() -> ctx.submissions.closeAll("the node closed while " + stall));
    }
  }

  private long waitedNs() {
    long startNs = stepStartNs;
    return startNs == Time.NEVER ? 0 : NanoClock.nowNs() - startNs;
  }

  private void scheduleCheck() {
    if (!checkScheduled.get() && checkScheduled.compareAndSet(false, true)) {
      ctx.node().ioThread().executeAfter(CHECK_NS, this::check);
    }
  }

  private void check() {
    String stall = stall();
    if (stall != null) {
      ctx.submissions.expireUpTo(NanoClock.nowNs(), "the deadline passed while " + stall);
      if (!logged && logLimiter.allows()) {
        logged = true;
        LOG.warn("Stored messages are delayed: {}", stall);
      }
    } else {
      // The writer knows better how a send has ended, so it gets some time to say so.
      ctx.submissions.expireUpTo(
          NanoClock.nowNs() - STALL_NS, "the deadline passed while the disk was slow");
      if (logged) {
        logged = false;
        LOG.info("The disk of the store in {} responds again", ctx.settings.folder());
      }
    }
    checkScheduled.set(false);
    if (stepStartNs != Time.NEVER) {
      scheduleCheck();
    }
  }
}
