package dev.tactus.internal.threads;

import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Catches what the application's code throws. An exception is the application's code too: its
 * {@code toString}, {@code getMessage} or {@code getCause} may throw in turn, or return null.
 */
public final class UserCode {
  private static final Logger LOG = LoggerFactory.getLogger(UserCode.class);

  private UserCode() {}

  /** Runs a task, and logs whatever it throws. */
  public static void run(Runnable task) {
    try {
      task.run();
    } catch (Throwable thrown) {
      warn(LOG, "A callback of the application threw", thrown);
    }
  }

  /** Completes a future, normally unless there is a failure, and runs all that depends on it. */
  public static void complete(CompletableFuture<Void> future, @Nullable Throwable failure) {
    runDependents(
        future,
        failure == null
            ? () -> future.complete(null)
            : () -> future.completeExceptionally(failure));
  }

  /** Completes a future with a result, and runs all that depends on it. */
  public static <T> void succeed(CompletableFuture<T> future, T result) {
    runDependents(future, () -> future.complete(result));
  }

  /** Fails a future, and runs all that depends on it. */
  public static void fail(CompletableFuture<?> future, Throwable failure) {
    runDependents(future, () -> future.completeExceptionally(failure));
  }

  /**
   * A future wraps what a dependent throws, and asks it for its text. If that throws too, the other
   * dependents stay on the future's stack. Each further completion goes on with them.
   */
  private static void runDependents(CompletableFuture<?> future, Runnable completion) {
    while (true) {
      try {
        completion.run();
        return;
      } catch (Throwable thrown) {
        warn(LOG, "A callback of the application threw", thrown);
        if (future.getNumberOfDependents() == 0) {
          return;
        }
      }
    }
  }

  /** Returns an exception's text, or the name of its class if it has none to give. */
  public static String describe(Throwable thrown) {
    try {
      String text = thrown.toString();
      return text == null ? thrown.getClass().getName() : text;
    } catch (Throwable unprintable) {
      return thrown.getClass().getName();
    }
  }

  /** Logs an exception, with its stack trace if it can be printed. This never throws. */
  public static void warn(Logger log, String what, Throwable thrown) {
    try {
      log.warn("{}", what, thrown);
    } catch (Throwable unprintable) {
      try {
        log.warn("{}: {}, which cannot be printed", what, thrown.getClass().getName());
      } catch (Throwable brokenLog) {
        // The log's appenders are the application's as well, and there is nobody else to tell.
      }
    }
  }
}
