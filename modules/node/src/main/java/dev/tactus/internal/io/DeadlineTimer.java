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
 * The endpoint's one timer. A deadline that is near is not moved back, since an idle cycle costs
 * less than moving it for every message.
 *
 * <p>Threads: all state belongs to the I/O thread. A loop that sleeps with a timeout has the kernel
 * set and clear a hardware timer each time, which costs microseconds in a virtual machine. So while
 * datagrams wake the loop far more often than the timer does, a shared timer thread waits in its
 * place, and hands the expiry back as a task.
 */
final class DeadlineTimer {
  private static final int BUSY_CYCLES = 8;
  private static final long MIN_OFFLOADED_NS = 900 * Time.MICROSECOND;
  private static final long FAR_NS = 100 * Time.MILLISECOND;
  private static final ScheduledExecutorService TIMER_THREAD = newTimerThread();

  private final EventLoop loop;
  private final Runnable action;
  private @Nullable Future<?> timer;
  private long timerNs = Time.NEVER;
  private long generation;
  private long cyclesSinceSet;

  DeadlineTimer(EventLoop loop, Runnable action) {
    this.loop = loop;
    this.action = action;
  }

  /** Runs the action at this time or earlier. It is called at the end of each cycle. */
  void fireBy(long deadlineNs) {
    cyclesSinceSet++;
    if (deadlineNs >= timerNs && !isWorthMoving(deadlineNs)) {
      return;
    }
    cancel();
    if (deadlineNs == Time.NEVER) {
      return;
    }
    timerNs = deadlineNs;
    long setIn = generation;
    Runnable fire = () -> fire(setIn);
    // Even an immediate cycle takes a timer, since Netty reads no socket between plain tasks.
    long delayNs = Math.max(1, deadlineNs - NanoClock.nowNs());
    try {
      timer =
          cyclesSinceSet >= BUSY_CYCLES && delayNs >= MIN_OFFLOADED_NS
              ? TIMER_THREAD.schedule(() -> loop.execute(fire), delayNs, TimeUnit.NANOSECONDS)
              : loop.schedule(fire, delayNs, TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      // A loop that ends closes the socket, and that stops the scheduler.
      timerNs = Time.NEVER;
    }
    cyclesSinceSet = 0;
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

  private void fire(long setIn) {
    if (setIn == generation) {
      timer = null;
      timerNs = Time.NEVER;
      action.run();
    }
  }

  /** Its thread exists only while it is used. */
  private static ScheduledExecutorService newTimerThread() {
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(1, new DefaultThreadFactory("tactus-alarm", true));
    executor.setRemoveOnCancelPolicy(true);
    executor.setKeepAliveTime(1, TimeUnit.SECONDS);
    executor.allowCoreThreadTimeOut(true);
    return executor;
  }
}
