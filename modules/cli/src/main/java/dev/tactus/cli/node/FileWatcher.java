package dev.tactus.cli.node;

import dev.tactus.cli.config.FileStamp;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a task when files have changed. It polls, since a mounted secret is replaced through links
 * that no watch service follows.
 *
 * <p>Threads: its own thread polls and runs the task, and any thread may name other files. This
 * object's monitor guards all state, and is not held while the task runs.
 */
public final class FileWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FileWatcher.class);
  private static final long POLL_MS = 500;
  private static final int POLLS_BEFORE_RETRY = 10;

  private final ScheduledExecutorService timer;
  private final Runnable onChange;
  private boolean started;
  private List<FileStamp> seen = List.of();
  private List<FileStamp> loaded = List.of();

  /** Negative if no retry is wanted. */
  private int pollsToRetry = -1;

  /** It starts no thread until it has files to follow. */
  public FileWatcher(String threadName, Runnable onChange) {
    this.onChange = onChange;
    timer = Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory(threadName, true));
  }

  /** Follows these files from now on. Their stamps were taken before they were last read. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing the timer cancels it.
  public synchronized void follow(List<FileStamp> files) {
    if (!started && !timer.isShutdown()) {
      timer.scheduleWithFixedDelay(this::poll, POLL_MS, POLL_MS, TimeUnit.MILLISECONDS);
    }
    started = true;
    seen = files;
    loaded = files;
    pollsToRetry = -1;
  }

  /** Runs the task again in five seconds, even if no file changes. */
  public synchronized void retry() {
    pollsToRetry = POLLS_BEFORE_RETRY;
  }

  @Override
  public synchronized void close() {
    timer.shutdown();
  }

  private void poll() {
    try {
      if (isDue()) {
        onChange.run();
      }
    } catch (RuntimeException e) {
      LOG.error("A changed file could not be applied", e);
    }
  }

  /** Files are read once they have stood still from one poll to the next, and so are whole. */
  private synchronized boolean isDue() {
    List<FileStamp> before = seen;
    seen = before.stream().map(each -> FileStamp.of(each.file())).toList();
    if (pollsToRetry > 0) {
      pollsToRetry--;
    }
    if (!seen.equals(before) || (seen.equals(loaded) && pollsToRetry != 0) || timer.isShutdown()) {
      return false;
    }
    loaded = seen;
    pollsToRetry = -1;
    return true;
  }
}
