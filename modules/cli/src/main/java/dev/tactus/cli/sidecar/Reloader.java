package dev.tactus.cli.sidecar;

import dev.tactus.ChannelOptions;
import dev.tactus.ClusterKey;
import dev.tactus.Node;
import dev.tactus.faults.Faults;
import dev.tactus.sidecar.Sidecar;
import java.io.IOException;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies changed settings to a running sidecar. Settings with a fault in them change nothing. */
final class Reloader {
  private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);

  private static final Set<String> LIVE =
      Set.of(
          "prices",
          "c-send",
          "c-byte",
          "c-wait",
          "key-file",
          "token",
          "token-file",
          "tls-cert",
          "tls-key",
          "faults",
          "log-format",
          "log-level");

  private final Config.Sources sources;
  private final Node node;
  private final Sidecar sidecar;
  private final Config first;
  private Config current;

  Reloader(Config.Sources sources, Config config, Node node, Sidecar sidecar) {
    this.sources = sources;
    this.node = node;
    this.sidecar = sidecar;
    first = config;
    current = config;
  }

  synchronized void reload() {
    Config next;
    Optional<ClusterKey> key;
    try {
      next = Config.load(sources);
      key = next.options().node.key();
      checkApplicable(next);
    } catch (IOException | IllegalArgumentException e) {
      LOG.error("Not reloaded, so the old settings stay: {}", e.getMessage());
      return;
    }
    sidecar.setCredentials(next.credentials());
    key.ifPresent(node::setKey);
    next.options().logging().apply();
    node.setPrices(next.options().node.prices());
    if (next.changedSince(current).contains("faults")) {
      String faults = next.options().node.faults;
      node.setFaults(faults == null ? Faults.NONE : Faults.parse(faults));
    }
    applyChannels(next.options().channels);
    applyPeers(next.options().node.peers());
    current = next;

    Set<String> fixed = next.changedSince(first);
    fixed.removeAll(LIVE);
    if (!fixed.isEmpty()) {
      LOG.warn("Only a restart changes {}", String.join(", ", fixed));
    }
    LOG.info("Reloaded the settings");
  }

  private void checkApplicable(Config next) {
    first.options().settings().check(next.credentials());
    // Under another name, a list that the cluster shares would lose a live peer.
    if (!Objects.equals(first.options().node.name, next.options().node.name)) {
      throw new IllegalArgumentException("changing the name needs a restart");
    }
    if ((first.options().node.keyFile == null) != (next.options().node.keyFile == null)) {
      throw new IllegalArgumentException("turning the cluster key on or off needs a restart");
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
