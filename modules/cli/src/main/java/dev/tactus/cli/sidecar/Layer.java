package dev.tactus.cli.sidecar;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What one source of settings says: the file, the variables or the flags. */
final class Layer {
  final Map<String, Setting> values = new LinkedHashMap<>();

  /** Each as {@code NAME=HOST:PORT}, by the peer's name. */
  final Map<String, Setting> peers = new LinkedHashMap<>();

  final Map<String, List<Setting>> channels = new LinkedHashMap<>();

  void addPeer(String pair, String origin) {
    Setting peer = new Setting("peer", pair, origin);
    String name = pair.substring(0, Math.max(0, pair.lastIndexOf('=')));
    Setting earlier = peers.put(name, peer);
    if (earlier != null && !earlier.value().equals(pair)) {
      String where = origin.isEmpty() ? "--peer" : origin;
      throw new IllegalArgumentException(where + ": the peer '" + name + "' has two addresses");
    }
  }

  /** Lets another layer win, key by key and peer by peer. */
  void overlay(Layer higher) {
    if (higher.values.containsKey(Keys.TOKEN) || higher.values.containsKey(Keys.TOKEN_FILE)) {
      values.remove(Keys.TOKEN);
      values.remove(Keys.TOKEN_FILE);
    }
    values.putAll(higher.values);
    peers.putAll(higher.peers);
    channels.putAll(higher.channels);
  }
}
