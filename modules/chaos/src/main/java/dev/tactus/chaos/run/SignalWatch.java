package dev.tactus.chaos.run;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices Ctrl-C or SIGTERM, and keeps the process alive until it is closed.
 *
 * <p>Threads: a shutdown hook completes one future and waits for the other.
 */
final class SignalWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SignalWatch.class);

  private final CompletableFuture<Boolean> signalled = new CompletableFuture<>();
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private final Thread hook = new Thread(this::onSignal, "tactus-chaos-signal");

  SignalWatch() {
    Runtime.getRuntime().addShutdownHook(hook);
  }

  boolean isSignalled() {
    return signalled.isDone();
  }

  /** Waits a moment for it, since Ctrl-C may end a child process before it reaches this one. */
  boolean awaitSignal() {
    return signalled.copy().completeOnTimeout(false, 500, TimeUnit.MILLISECONDS).join();
  }

  private void onSignal() {
    signalled.complete(true);
    closed.join();
  }

  @Override
  public void close() {
    closed.complete(null);
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException running) {
      LOG.debug("The process is already ending", running);
    }
  }
}
