package dev.tactus.cli.sidecar;

import dev.tactus.ChannelOptions;
import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.cli.config.FileStamp;
import dev.tactus.cli.config.FileVersion;
import dev.tactus.cli.config.SidecarConfig;
import dev.tactus.cli.logging.NonBlockingLog;
import dev.tactus.cli.node.FileWatcher;
import dev.tactus.cli.node.ManagedNode;
import dev.tactus.faults.Faults;
import dev.tactus.sidecar.Sidecar;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies changed settings to a running sidecar, when their files change and on SIGHUP. Invalid
 * settings change nothing, and are read again until they are valid.
 *
 * <p>Threads: the watcher's thread reloads, and so does a new one for each SIGHUP. This object's
 * lock runs reloads one at a time, and guards its state.
 */
final class ConfigReloader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigReloader.class);

  private static final Set<String> RELOADABLE_KEYS =
      Set.of(
          "peers",
          "channels",
          "prices",
          "c-send",
          "c-byte",
          "c-wait",
          "key-file",
          "identity",
          "trust",
          "token",
          "token-file",
          "tls-cert",
          "tls-key",
          "faults",
          "log-format",
          "log-level");

  private final SidecarConfig.Sources sources;
  private final ManagedNode managed;
  private final Node node;
  private final Sidecar sidecar;
  private final NonBlockingLog log;
  private final SidecarConfig initial;
  private final FileWatcher watcher = new FileWatcher("tactus-reload", () -> reload(false));
  private SidecarConfig current;
  private boolean closed;

  /** Why the last reload was refused, or empty. */
  private volatile String refusal = "";

  /** The peers of the settings that the node has not taken, such as at its limit on peers. */
  private volatile Set<String> missingPeers = Set.of();

  ConfigReloader(
      SidecarConfig.Sources sources,
      SidecarConfig config,
      ManagedNode managed,
      Sidecar sidecar,
      NonBlockingLog log) {
    this.sources = sources;
    this.managed = managed;
    node = managed.node();
    this.sidecar = sidecar;
    this.log = log;
    initial = config;
    current = config;
  }

  /**
   * Follows the files of the present settings, unless reading them again would find a pipe empty.
   */
  synchronized void watchFiles() {
    List<FileStamp> stamps = current.files().values().stream().map(FileVersion::stamp).toList();
    Optional<Path> pipe =
        stamps.stream()
            .map(FileStamp::file)
            .filter(file -> Files.exists(file) && !Files.isRegularFile(file))
            .findFirst();
    if (pipe.isPresent()) {
      LOG.warn("Changed files are not noticed, since {} can be read only once", pipe.get());
      watcher.close();
    } else if (!stamps.isEmpty()) {
      watcher.follow(stamps);
    }
  }

  void onHangup() {
    reload(true);
  }

  /** Whether the files hold the settings that are in force, as far as it knows. Any thread. */
  boolean isHealthy() {
    return refusal.isEmpty() && missingPeers.isEmpty();
  }

  @Override
  public synchronized void close() {
    closed = true;
    watcher.close();
  }

  private synchronized void reload(boolean signalled) {
    if (closed) {
      return;
    }
    SidecarConfig next;
    Optional<ClusterKey> key;
    try {
      if (!signalled && current.isFileEmptied()) {
        // A shell empties a file before the program that fills it has begun.
        throw new IllegalArgumentException(
            "the config file is empty; if that is meant, put a comment in it");
      }
      next = SidecarConfig.load(sources);
      key = next.options().node.key();
      checkApplicable(next);
    } catch (IOException | IllegalArgumentException e) {
      String why = String.valueOf(e.getMessage());
      if (signalled || !why.equals(refusal)) {
        LOG.error("Not reloaded, so the old settings stay: {}", why);
      }
      refusal = why;
      watcher.retry();
      return;
    }
    Set<String> changed = next.changedSince(current);
    sidecar.setCredentials(next.credentials());
    key.ifPresent(node::setKey);
    managed.followIdentity(next.options().node);
    log.apply(next.options().logging());
    node.setPrices(next.options().node.prices());
    if (changed.contains("faults")) {
      String faults = next.options().node.faults;
      node.setFaults(faults == null ? Faults.NONE : Faults.parse(faults));
    }
    applyChannels(next.options().channels);
    Set<String> missingBefore = missingPeers;
    missingPeers = applyPeers(next.options().node.peers(), signalled);
    if (!missingPeers.containsAll(missingBefore)) {
      changed.add("peers");
    }
    current = next;
    refusal = "";
    watchFiles();
    if (!missingPeers.isEmpty()) {
      watcher.retry();
    }
    if (signalled || !changed.isEmpty() || missingPeers.isEmpty()) {
      report(changed);
    }
  }

  private void report(Set<String> changed) {
    Set<String> needRestart = current.changedSince(initial);
    needRestart.removeAll(RELOADABLE_KEYS);
    if (!needRestart.isEmpty()) {
      LOG.warn("Only a restart changes {}", String.join(", ", needRestart));
    }
    List<String> applied = changed.stream().filter(RELOADABLE_KEYS::contains).toList();
    if (applied.isEmpty()) {
      LOG.info("Nothing to reload: the files hold no change that applies without a restart");
    } else {
      LOG.info("Reloaded the settings: {}", String.join(", ", applied));
    }
  }

  private void checkApplicable(SidecarConfig next) {
    initial.options().settings().check(next.credentials());
    // Under another name, a list that the cluster shares would lose a live peer.
    if (!Objects.equals(initial.options().node.name, next.options().node.name)) {
      throw new IllegalArgumentException("changing the name needs a restart");
    }
    if ((initial.options().node.keyFile == null) != (next.options().node.keyFile == null)) {
      throw new IllegalArgumentException("turning the cluster key on or off needs a restart");
    }
    if ((initial.options().node.identity == null) != (next.options().node.identity == null)) {
      throw new IllegalArgumentException("turning identities on or off needs a restart");
    }
  }

  private void applyChannels(Map<String, ChannelOptions> channels) {
    for (String channel : current.options().channels.keySet()) {
      if (!channels.containsKey(channel)) {
        node.setChannel(channel, ChannelOptions.DEFAULT);
      }
    }
    channels.forEach(node::setChannel);
  }

  /**
   * Peers that were added over HTTP, or that called in, are in neither list and so stay. One that
   * was moved or removed over HTTP is listed again only if its line has changed, or all are to be.
   *
   * @return those that the node refused
   */
  private Set<String> applyPeers(Map<String, String> peers, boolean all) {
    Map<String, String> before = current.options().node.peers();
    for (String peer : before.keySet()) {
      if (!peers.containsKey(peer)) {
        node.removePeer(peer);
      }
    }
    Set<String> refused = new HashSet<>();
    peers.forEach(
        (peer, address) -> {
          boolean isNew = all || !address.equals(before.get(peer));
          if ((isNew || missingPeers.contains(peer)) && !list(peer, address, isNew)) {
            refused.add(peer);
          }
        });
    return refused;
  }

  private boolean list(String peer, String address, boolean logFailure) {
    try {
      node.addPeer(peer, address);
      return true;
    } catch (IllegalArgumentException | IllegalStateException e) {
      if (logFailure) {
        LOG.error("The peer '{}' was not listed: {}", peer, e.getMessage());
      }
      return false;
    }
  }
}
