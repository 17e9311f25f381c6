package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import io.netty.channel.EventLoop;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The endpoint's one timer, for the I/O thread. A time that is near stays in place, since an idle
 * turn costs less than moving it for every message.
 *
 * <p>A loop that sleeps with a timeout has the kernel set and clear a hardware timer each time,
 * which costs microseconds in a virtual machine. So while datagrams wake the loop far more often
 * than the timer does, another thread keeps the time.
 */
final class DeadlineTimer {
  private static final int LIVELY_TURNS = 8;
  private static final long SHORTEST_RELAYED_NS = 900 * Time.MICROSECOND;
  private static final long FAR_NS = 100 * Time.MILLISECOND;
  private static final ScheduledExecutorService RELAY = relay();

  private final EventLoop loop;
  private final Runnable action;
  private @Nullable Future<?> timer;
  private long timerNs = Time.NEVER;
  private long generation;
  private long turnsSinceSet;

  DeadlineTimer(EventLoop loop, Runnable action) {
    this.loop = loop;
    this.action = action;
  }

  /** Runs the action at this time or earlier. It is called at the end of each turn. */
  void ringBy(long deadlineNs) {
    turnsSinceSet++;
    if (deadlineNs >= timerNs && !isWorthMoving(deadlineNs)) {
      return;
    }
    cancel();
    if (deadlineNs == Time.NEVER) {
      return;
    }
    timerNs = deadlineNs;
    long set = generation;
    Runnable ring = () -> ring(set);
    // Even an immediate turn takes a timer, since Netty reads no socket between plain tasks.
    long delayNs = Math.max(1, deadlineNs - NanoClock.nowNs());
    try {
      timer =
          turnsSinceSet >= LIVELY_TURNS && delayNs >= SHORTEST_RELAYED_NS
              ? RELAY.schedule(() -> loop.execute(ring), delayNs, TimeUnit.NANOSECONDS)
              : loop.schedule(ring, delayNs, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      // A loop that ends closes the socket, and that stops the turns.
      timerNs = Time.NEVER;
    }
    turnsSinceSet = 0;
  }

  void cancel() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
    timerNs = Time.NEVER;
    generation++;
  }

  private boolean isWorthMoving(long laterNs) {
    return laterNs - timerNs > FAR_NS && timerNs - NanoClock.nowNs() > FAR_NS;
  }

  private void ring(long set) {
    if (set == generation) {
      timer = null;
      timerNs = Time.NEVER;
      action.run();
    }
  }

  /** Its thread exists only while it is used. */
  private static ScheduledExecutorService relay() {
    ScheduledThreadPoolExecutor relay =
        new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("tactus-alarm", true));
    relay.setRemoveOnCancelPolicy(true);
    relay.setKeepAliveTime(1, TimeUnit.SECONDS);
    relay.allowCoreThreadTimeOut(true);
    return relay;
  }
}
