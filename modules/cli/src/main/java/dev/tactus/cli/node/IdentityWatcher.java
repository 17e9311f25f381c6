package dev.tactus.cli.node;

import dev.tactus.Identity;
import dev.tactus.Node;
import dev.tactus.TrustedKeys;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a node the contents of its identity and trust files whenever they change. It polls, since a
 * mounted secret is replaced through links that no watch service follows.
 *
 * <p>Threads: its own thread polls, and a reload may name other files. This object's monitor guards
 * all state.
 */
public final class IdentityWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(IdentityWatcher.class);
  private static final long POLL_MS = 500;

  private final Node node;
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "tactus-identity");
            thread.setDaemon(true);
            return thread;
          });

  /** The identity's and then the trust file, or neither. */
  private List<Path> files = List.of();

  private List<String> seen = List.of();
  private List<String> loaded = List.of();

  /** It starts no thread until it has files to follow. */
  IdentityWatcher(Node node) {
    this.node = node;
  }

  /** Reads these files now, and again whenever they change. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing the timer cancels it.
  public synchronized void follow(Path identity, Path trust) {
    if (files.isEmpty()) {
      timer.scheduleWithFixedDelay(this::poll, POLL_MS, POLL_MS, TimeUnit.MILLISECONDS);
    }
    files = List.of(identity, trust);
    seen = stamps();
    load();
  }

  @Override
  public synchronized void close() {
    timer.shutdown();
  }

  /** A file is read once it has stood still from one poll to the next, and so is whole. */
  private synchronized void poll() {
    List<String> present = stamps();
    if (present.equals(seen) && !present.equals(loaded) && !timer.isShutdown()) {
      load();
    }
    seen = present;
  }

  private void load() {
    loaded = seen;
    try {
      node.setIdentity(Identity.read(files.get(0)), TrustedKeys.read(files.get(1)));
    } catch (IllegalArgumentException | UncheckedIOException e) {
      LOG.error("Not reloaded, so the old keys stay in force: {}", e.getMessage());
    }
  }

  private List<String> stamps() {
    return files.stream().map(IdentityWatcher::stamp).toList();
  }

  private static String stamp(Path file) {
    try {
      BasicFileAttributes its = Files.readAttributes(file, BasicFileAttributes.class);
      return its.fileKey()
          + " "
          + its.size()
          + " "
          + its.lastModifiedTime()
          + Files.isReadable(file);
    } catch (IOException unreadable) {
      return "";
    }
  }
}
