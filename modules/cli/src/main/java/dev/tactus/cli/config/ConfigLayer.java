package dev.tactus.cli.config;

import dev.tactus.Link;
import dev.tactus.sidecar.topic.TopicRule;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The values from one source: the file, the variables or the flags. */
final class ConfigLayer {
  final Map<String, ConfigValue> values = new LinkedHashMap<>();

  /** Each as {@code NAME=HOST:PORT}, by the peer's name. */
  final Map<String, ConfigValue> peers = new LinkedHashMap<>();

  /** Each as the text of {@code --link}, by the link's name. */
  final Map<String, ConfigValue> links = new LinkedHashMap<>();

  final Map<String, List<ConfigValue>> channels = new LinkedHashMap<>();

  final List<TopicRule> mqttTopics = new ArrayList<>();

  void addPeer(String pair, String origin) {
    ConfigValue peer = new ConfigValue("peer", pair, origin);
    String name = pair.substring(0, Math.max(0, pair.lastIndexOf('=')));
    ConfigValue earlier = peers.put(name, peer);
    if (earlier != null && !earlier.value().equals(pair)) {
      String where = origin.isEmpty() ? "--peer" : origin;
      throw new IllegalArgumentException(where + ": the peer '" + name + "' has two addresses");
    }
  }

  void addLink(String text, String origin) {
    ConfigValue link = new ConfigValue("link", text, origin);
    link.withOrigin(
        () -> {
          String name = Link.parse(text).name();
          if (links.put(name, link) != null) {
            throw new IllegalArgumentException(
                "link '" + name + "' is listed twice; give each link its own name");
          }
          return name;
        });
  }

  /** Overrides this layer with another: key by key, peer by peer and link by link. */
  void overlay(ConfigLayer higher) {
    if (higher.values.containsKey(ConfigKeys.TOKEN)
        || higher.values.containsKey(ConfigKeys.TOKEN_FILE)) {
      values.remove(ConfigKeys.TOKEN);
      values.remove(ConfigKeys.TOKEN_FILE);
    }
    values.putAll(higher.values);
    peers.putAll(higher.peers);
    links.putAll(higher.links);
    channels.putAll(higher.channels);
    mqttTopics.addAll(higher.mqttTopics);
  }
}
