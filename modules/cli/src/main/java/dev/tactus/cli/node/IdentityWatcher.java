package dev.tactus.cli.node;

import dev.tactus.Identity;
import dev.tactus.Node;
import dev.tactus.TrustedKeys;
import dev.tactus.cli.config.FileStamp;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a node the contents of its identity and trust files whenever they change.
 *
 * <p>Threads: the watcher's thread loads them, and a reload may name other files. This object's
 * monitor guards all state.
 */
public final class IdentityWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(IdentityWatcher.class);

  private final Node node;
  private final FileWatcher watcher = new FileWatcher("tactus-identity", this::load);

  /** The identity's and then the trust file, or neither. */
  private List<Path> files = List.of();

  public IdentityWatcher(Node node) {
    this.node = node;
  }

  /** Reads these files now, and again whenever they change. */
  public synchronized void follow(Path identity, Path trust) {
    files = List.of(identity, trust);
    watcher.follow(files.stream().map(FileStamp::of).toList());
    load();
  }

  @Override
  public synchronized void close() {
    watcher.close();
    files = List.of();
  }

  private synchronized void load() {
    if (files.isEmpty()) {
      return;
    }
    try {
      node.setIdentity(Identity.read(files.get(0)), TrustedKeys.read(files.get(1)));
    } catch (IllegalArgumentException | UncheckedIOException e) {
      LOG.error("Not reloaded, so the old keys stay in force: {}", e.getMessage());
    }
  }
}
