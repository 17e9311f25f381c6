package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import io.netty.channel.EventLoop;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the I/O thread's duty cycle: the queued commands, then a poll of the endpoint, then one
 * flush of the sockets. A read, a command or the timer starts a cycle.
 *
 * <p>Threads: any may submit a command, through a lock-free queue. Any number of commands from
 * other threads cost one wake-up, and those from the I/O thread itself cost none. After {@link
 * #stop}, a command runs on the thread that submits it, so that none is lost.
 */
public final class IoScheduler implements TimedExecutor {
  private static final Logger LOG = LoggerFactory.getLogger(IoScheduler.class);

  /** How often a cycle may repeat its steps before the socket is read again. */
  private static final int MAX_ROUNDS = 4;

  private static final long SOON_NS = Time.MILLISECOND;
  private static final long ERROR_BACKOFF_NS = 100 * Time.MILLISECOND;

  /** Ends a batch of commands, so that a busy producer cannot keep the thread from polling. */
  private static final Runnable END_OF_BATCH = IoScheduler::endOfBatch;

  /** What a cycle does after its commands. */
  interface Poller {
    /** Returns when to poll again. */
    long poll(long nowNs);

    void flush();
  }

  private final EventLoop loop;
  private final BusySpinStrategy spinStrategy;
  private final Queue<Runnable> commands = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> deferred = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean cycleScheduled = new AtomicBoolean();
  private final AtomicBoolean deferredScheduled = new AtomicBoolean();
  private final AtomicBoolean runningAfterStop = new AtomicBoolean();
  private final LogRateLimiter logLimiter = new LogRateLimiter();
  private final Runnable cycle = this::runCycle;
  private final DeadlineTimer timer;
  private volatile @Nullable Poller poller;
  private volatile boolean stopped;

  private Runnable afterCycle = () -> {};
  private boolean hasLocalCommands;

  public IoScheduler(IoThread thread) {
    loop = thread.loop();
    spinStrategy = thread.spinStrategy();
    timer = new DeadlineTimer(loop, cycle);
  }

  void start(Poller poller) {
    this.poller = poller;
    execute(() -> {});
  }

  public boolean isIoThread() {
    return loop.inEventLoop();
  }

  /** Runs a command in the next cycle, after all that were submitted before it. */
  @Override
  public void execute(Runnable command) {
    commands.add(command);
    if (stopped) {
      runAfterStop();
      return;
    }
    if (isIoThread()) {
      hasLocalCommands = true;
    }
    if (!cycleScheduled.get() && cycleScheduled.compareAndSet(false, true)) {
      schedule(cycle, 0);
    }
  }

  /** Runs a command within about a millisecond. However many there are, they share one timer. */
  public void executeSoon(Runnable command) {
    deferred.add(command);
    if (stopped) {
      releaseDeferred();
    } else if (deferredScheduled.compareAndSet(false, true)) {
      schedule(this::releaseDeferred, SOON_NS);
    }
  }

  @Override
  public Future<?> executeAfter(long delayNs, Runnable command) {
    return schedule(() -> execute(command), Math.max(1, delayNs));
  }

  /** Runs a query on the I/O thread, and waits for its answer. */
  public <T> T call(Supplier<T> query) {
    if (isIoThread() && !stopped) {
      return query.get();
    }
    try {
      return CompletableFuture.supplyAsync(query, this).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  /** Sets what runs at the end of each cycle. For the I/O thread. */
  public void afterEachCycle(Runnable action) {
    afterCycle = action;
  }

  /** Whether no command waits. */
  public boolean isIdle() {
    return commands.isEmpty();
  }

  /**
   * Ends the cycles. For the I/O thread, after its last use of the endpoint, outside any command.
   */
  public void stop() {
    timer.cancel();
    stopped = true;
    releaseDeferred();
    runAfterStop();
  }

  /** Announces that {@link #runCycle} will follow, so that nobody needs to wake the thread. */
  void expectCycle() {
    if (!cycleScheduled.get()) {
      cycleScheduled.set(true);
      spinStrategy.onWork();
    }
  }

  void runCycle() {
    Poller ready = poller;
    if (stopped || ready == null) {
      cycleScheduled.set(false);
      return;
    }
    cycleScheduled.set(true);
    long nextNs;
    try {
      nextNs = runRounds(ready);
    } catch (RuntimeException | Error e) {
      logError(e);
      nextNs = NanoClock.nowNs() + ERROR_BACKOFF_NS;
    }
    afterCycle.run();
    cycleScheduled.set(false);
    if (!stopped) {
      boolean more = !commands.isEmpty() && cycleScheduled.compareAndSet(false, true);
      timer.fireBy(more ? 0 : nextNs);
    }
  }

  private long runRounds(Poller ready) {
    long nowNs;
    long nextNs;
    int round = 0;
    do {
      runBatch();
      if (hasLocalCommands) {
        // What handlers on this thread have just sent and confirmed leaves with this poll.
        runBatch();
      }
      nowNs = NanoClock.nowNs();
      nextNs = ready.poll(nowNs);
    } while ((nextNs <= nowNs || hasLocalCommands) && ++round < MAX_ROUNDS);
    ready.flush();
    return nextNs;
  }

  private void runBatch() {
    hasLocalCommands = false;
    if (commands.isEmpty()) {
      return;
    }
    commands.add(END_OF_BATCH);
    for (Runnable next = commands.remove(); next != END_OF_BATCH; next = commands.remove()) {
      run(next);
    }
    spinStrategy.onWork();
  }

  private static void endOfBatch() {}

  /** One thread at a time runs them. It takes no lock, since its callers may hold theirs. */
  private void runAfterStop() {
    while (!commands.isEmpty() && runningAfterStop.compareAndSet(false, true)) {
      for (Runnable next = commands.poll(); next != null; next = commands.poll()) {
        run(next);
      }
      runningAfterStop.set(false);
    }
  }

  private void releaseDeferred() {
    deferredScheduled.set(false);
    for (Runnable next = deferred.poll(); next != null; next = deferred.poll()) {
      execute(next);
    }
  }

  private void run(Runnable command) {
    try {
      command.run();
    } catch (RuntimeException | Error e) {
      logError(e);
    }
  }

  private Future<?> schedule(Runnable task, long delayNs) {
    try {
      if (delayNs > 0) {
        return loop.schedule(task, delayNs, TimeUnit.NANOSECONDS);
      }
      loop.execute(task);
    } catch (RejectedExecutionException e) {
      // A loop that ends closes the socket, which stops the scheduler and runs what is left.
      LOG.debug("The event loop has ended", e);
    }
    return CompletableFuture.completedFuture(null);
  }

  /** The cycles go on even after an error, or every pending send and {@code close} would hang. */
  private void logError(Throwable e) {
    if (logLimiter.allows()) {
      LOG.error("Internal error on the I/O thread", e);
    }
  }
}
