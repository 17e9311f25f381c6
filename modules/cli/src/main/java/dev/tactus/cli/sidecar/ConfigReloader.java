package dev.tactus.cli.sidecar;

import dev.tactus.ChannelOptions;
import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.cli.config.SidecarConfig;
import dev.tactus.cli.node.ManagedNode;
import dev.tactus.faults.Faults;
import dev.tactus.sidecar.Sidecar;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies changed settings to a running sidecar. Invalid settings change nothing.
 *
 * <p>Threads: each SIGHUP calls {@link #reload} on a new thread. This object's lock runs reloads
 * one at a time, and guards {@code current}.
 */
final class ConfigReloader {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigReloader.class);

  private static final Set<String> RELOADABLE_KEYS =
      Set.of(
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
  private final SidecarConfig initial;
  private SidecarConfig current;

  ConfigReloader(
      SidecarConfig.Sources sources, SidecarConfig config, ManagedNode managed, Sidecar sidecar) {
    this.sources = sources;
    this.managed = managed;
    node = managed.node();
    this.sidecar = sidecar;
    initial = config;
    current = config;
  }

  synchronized void reload() {
    SidecarConfig next;
    Optional<ClusterKey> key;
    try {
      next = SidecarConfig.load(sources);
      key = next.options().node.key();
      checkApplicable(next);
    } catch (IOException | IllegalArgumentException e) {
      LOG.error("Not reloaded, so the old settings stay: {}", e.getMessage());
      return;
    }
    sidecar.setCredentials(next.credentials());
    key.ifPresent(node::setKey);
    managed.followIdentity(next.options().node);
    next.options().logging().apply();
    node.setPrices(next.options().node.prices());
    if (next.changedSince(current).contains("faults")) {
      String faults = next.options().node.faults;
      node.setFaults(faults == null ? Faults.NONE : Faults.parse(faults));
    }
    applyChannels(next.options().channels);
    applyPeers(next.options().node.peers());
    current = next;

    Set<String> needRestart = next.changedSince(initial);
    needRestart.removeAll(RELOADABLE_KEYS);
    if (!needRestart.isEmpty()) {
      LOG.warn("Only a restart changes {}", String.join(", ", needRestart));
    }
    LOG.info("Reloaded the settings");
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

  /** Peers that were added over HTTP, or that called in, are in neither list and so stay. */
  private void applyPeers(Map<String, String> peers) {
    for (String peer : current.options().node.peers().keySet()) {
      if (!peers.containsKey(peer)) {
        node.removePeer(peer);
      }
    }
    peers.forEach(
        (peer, address) -> {
          try {
            node.addPeer(peer, address);
          } catch (IllegalArgumentException | IllegalStateException e) {
            LOG.error("The peer '{}' was not listed: {}", peer, e.getMessage());
          }
        });
  }
}
