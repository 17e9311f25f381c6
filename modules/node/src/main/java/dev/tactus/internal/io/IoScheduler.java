package dev.tactus.internal.io;

import dev.tactus.protocol.api.Time;
import io.netty.channel.EventLoop;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the I/O thread's work in turns: the queued commands, then a poll, then one flush. Any number
 * of commands from other threads cost one wake-up, and those from the I/O thread itself cost none.
 * After {@link #stop}, a command runs on the thread that gives it, so that none is lost.
 */
public final class IoScheduler implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(IoScheduler.class);

  /** How often a turn repeats its steps before the socket is read again. */
  private static final int ROUNDS = 4;

  private static final long SOON_NS = Time.MILLISECOND;
  private static final long AFTER_ERROR_NS = 100 * Time.MILLISECOND;

  /** Ends a batch of commands, so that a busy producer cannot keep the thread from polling. */
  private static final Runnable END_OF_BATCH = IoScheduler::endOfBatch;

  /** What a turn does after its commands. */
  interface Poller {
    /** Returns when to poll again. */
    long poll(long nowNs);

    void flush();
  }

  private final EventLoop loop;
  private final BusySpinStrategy spinner;
  private final Queue<Runnable> commands = new ConcurrentLinkedQueue<>();
  private final Queue<Runnable> unhurried = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean turnComing = new AtomicBoolean();
  private final AtomicBoolean unhurriedComing = new AtomicBoolean();
  private final AtomicBoolean runningLeftovers = new AtomicBoolean();
  private final LogRateLimiter complaints = new LogRateLimiter();
  private final Runnable turn = this::take;
  private final DeadlineTimer alarm;
  private volatile @Nullable Poller poller;
  private volatile boolean stopped;

  private Runnable afterTurn = () -> {};
  private boolean ownCommands;

  public IoScheduler(IoThread thread) {
    loop = thread.loop();
    spinner = thread.spinner();
    alarm = new DeadlineTimer(loop, turn);
  }

  void start(Poller poller) {
    this.poller = poller;
    execute(() -> {});
  }

  public boolean isIoThread() {
    return loop.inEventLoop();
  }

  /** Runs a command in the next turn, after all that were given before it. */
  @Override
  public void execute(Runnable command) {
    commands.add(command);
    if (stopped) {
      runLeftovers();
      return;
    }
    if (isIoThread()) {
      ownCommands = true;
    }
    if (!turnComing.get() && turnComing.compareAndSet(false, true)) {
      schedule(turn, 0);
    }
  }

  /** Runs a command within about a millisecond. However many there are, they share one timer. */
  public void executeSoon(Runnable command) {
    unhurried.add(command);
    if (stopped) {
      releaseUnhurried();
    } else if (unhurriedComing.compareAndSet(false, true)) {
      schedule(this::releaseUnhurried, SOON_NS);
    }
  }

  /** Runs a command after a delay, unless the timer is cancelled or the loop ends first. */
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

  /** Sets what runs at the end of each turn. For the I/O thread. */
  public void afterEachTurn(Runnable action) {
    afterTurn = action;
  }

  /** Whether no command waits. */
  public boolean isIdle() {
    return commands.isEmpty();
  }

  /** Ends the turns. For the I/O thread, as its last use of the endpoint, and not in a command. */
  public void stop() {
    alarm.cancel();
    stopped = true;
    releaseUnhurried();
    runLeftovers();
  }

  /** Says that {@link #take} will follow, so that nobody needs to wake the thread. */
  void expectTurn() {
    if (!turnComing.get()) {
      turnComing.set(true);
      spinner.onWork();
    }
  }

  void take() {
    Poller ready = poller;
    if (stopped || ready == null) {
      turnComing.set(false);
      return;
    }
    turnComing.set(true);
    long nextNs;
    try {
      nextNs = runRounds(ready);
    } catch (RuntimeException | Error e) {
      complain(e);
      nextNs = NanoClock.nowNs() + AFTER_ERROR_NS;
    }
    afterTurn.run();
    turnComing.set(false);
    if (!stopped) {
      boolean more = !commands.isEmpty() && turnComing.compareAndSet(false, true);
      alarm.ringBy(more ? 0 : nextNs);
    }
  }

  private long runRounds(Poller ready) {
    long nowNs;
    long nextNs;
    int round = 0;
    do {
      runBatch();
      if (ownCommands) {
        // What handlers on this thread have just sent and confirmed leaves with this poll.
        runBatch();
      }
      nowNs = NanoClock.nowNs();
      nextNs = ready.poll(nowNs);
    } while ((nextNs <= nowNs || ownCommands) && ++round < ROUNDS);
    ready.flush();
    return nextNs;
  }

  private void runBatch() {
    ownCommands = false;
    if (commands.isEmpty()) {
      return;
    }
    commands.add(END_OF_BATCH);
    for (Runnable next = commands.remove(); next != END_OF_BATCH; next = commands.remove()) {
      run(next);
    }
    spinner.onWork();
  }

  private static void endOfBatch() {}

  /** One thread at a time runs them. It takes no lock, since its callers may hold theirs. */
  private void runLeftovers() {
    while (!commands.isEmpty() && runningLeftovers.compareAndSet(false, true)) {
      for (Runnable next = commands.poll(); next != null; next = commands.poll()) {
        run(next);
      }
      runningLeftovers.set(false);
    }
  }

  private void releaseUnhurried() {
    unhurriedComing.set(false);
    for (Runnable next = unhurried.poll(); next != null; next = unhurried.poll()) {
      execute(next);
    }
  }

  private void run(Runnable command) {
    try {
      command.run();
    } catch (RuntimeException | Error e) {
      complain(e);
    }
  }

  private Future<?> schedule(Runnable task, long delayNs) {
    try {
      if (delayNs > 0) {
        return loop.schedule(task, delayNs, TimeUnit.NANOSECONDS);
      }
      loop.execute(task);
    } catch (RejectedExecutionException e) {
      // A loop that ends closes the socket, and that stops the turns and runs what is left.
      LOG.debug("The event loop has ended", e);
    }
    return CompletableFuture.completedFuture(null);
  }

  /** The turns outlive even an error, or every open send and {@code close} would hang. */
  private void complain(Throwable e) {
    if (complaints.allows()) {
      LOG.error("Internal error on the I/O thread", e);
    }
  }
}
