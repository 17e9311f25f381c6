package dev.tactus.cli.config;

import dev.tactus.chaos.yaml.YamlDocument;
import dev.tactus.cli.config.ConfigYaml.Entry;
import dev.tactus.faults.internal.UserPaths;
import dev.tactus.sidecar.topic.TopicRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Reads the config file's keys. A relative path starts from the file's own folder. */
final class ConfigFileReader {
  private static final String CHANNELS = "channels";
  private static final String WHERE = "where";
  private static final List<String> LINK_KEYS = List.of(WHERE, "c-send", "c-byte", "budget");
  private static final Pattern TRACE =
      Pattern.compile("(?i)((?:^|,)\\s*trace\\s*=)(.*?)(?=,[^,=]*=|$)");

  private final Path file;
  private final ConfigYaml yaml;
  private final ConfigLayer layer = new ConfigLayer();

  private ConfigFileReader(Path file) {
    this.file = file;
    yaml = new ConfigYaml(file);
  }

  static ConfigLayer read(Path file, ConfigKeys keys) throws IOException {
    return new ConfigFileReader(file).read(keys);
  }

  private ConfigLayer read(ConfigKeys keys) throws IOException {
    List<String> known = new ArrayList<>(keys.names());
    known.addAll(List.of(ConfigKeys.PEERS, ConfigKeys.LINKS, CHANNELS, ConfigKeys.MQTT_TOPICS));
    for (Entry entry : withCanonicalKeys(yaml.read(), known)) {
      switch (entry.key()) {
        case ConfigKeys.PEERS -> readPeers(entry.value());
        case ConfigKeys.LINKS -> readLinks(entry.value());
        case CHANNELS -> readChannels(entry.value());
        case ConfigKeys.FAULTS -> layer.values.put(entry.key(), faults(entry));
        case ConfigKeys.MQTT_TOPICS -> readTopics(entry.value());
        default ->
            layer.values.put(entry.key(), keys.isPath(entry.key()) ? path(entry) : setting(entry));
      }
    }
    return layer;
  }

  private void readPeers(Node peers) {
    if (peers instanceof SequenceNode list) {
      for (Node peer : list.getValue()) {
        if (peer instanceof MappingNode) {
          readAddresses(peer);
        } else {
          layer.addPeer(yaml.text(peer, "a peer"), yaml.origin(peer));
        }
      }
    } else {
      readAddresses(peers);
    }
  }

  private void readAddresses(Node peers) {
    for (Entry peer : yaml.entries(peers, ConfigKeys.PEERS)) {
      String address = yaml.text(peer.value(), "the peer '" + peer.key() + "'");
      layer.addPeer(peer.key() + "=" + address, peer.origin());
    }
  }

  /** Takes a map by name, or a list whose items are such maps or the text of {@code --link}. */
  private void readLinks(Node links) {
    if (!(links instanceof SequenceNode list)) {
      yaml.entries(links, ConfigKeys.LINKS).forEach(this::readLink);
      return;
    }
    for (Node link : list.getValue()) {
      if (link instanceof MappingNode) {
        readLinks(link);
      } else {
        layer.addLink(yaml.text(link, "a link"), yaml.origin(link));
      }
    }
  }

  private void readLink(Entry link) {
    String what = "the link '" + link.key() + "'";
    if (!(link.value() instanceof MappingNode)) {
      layer.addLink(link.key() + "=" + yaml.text(link.value(), what), link.origin());
      return;
    }
    String where = null;
    StringBuilder options = new StringBuilder();
    for (Entry entry : withCanonicalKeys(yaml.entries(link.value(), what), LINK_KEYS)) {
      String value = setting(entry).value();
      if (value.contains(",")) {
        throw new IllegalArgumentException(
            "%s: %s of %s may not hold a comma, but is '%s'"
                .formatted(entry.origin(), entry.key(), what, value));
      } else if (entry.key().equals(WHERE)) {
        where = value;
      } else {
        options.append(',').append(entry.key()).append('=').append(value);
      }
    }
    if (where == null) {
      throw new IllegalArgumentException(
          link.origin() + ": " + what + " needs 'where', an interface or a local address");
    }
    layer.addLink(link.key() + "=" + where + options, link.origin());
  }

  private void readChannels(Node channels) {
    for (Entry channel : yaml.entries(channels, CHANNELS)) {
      List<Entry> entries = yaml.entries(channel.value(), "the channel '" + channel.key() + "'");
      layer.channels.put(
          channel.key(),
          withCanonicalKeys(entries, ChannelConfig.KEYS).stream().map(this::setting).toList());
    }
  }

  /** A topic that is both published and subscribed to has a list of two. */
  private void readTopics(Node table) {
    for (Entry row : yaml.entries(table, ConfigKeys.MQTT_TOPICS)) {
      List<Node> targets =
          row.value() instanceof SequenceNode list ? list.getValue() : List.of(row.value());
      for (Node target : targets) {
        String canonical = yaml.text(target, "the topic '" + row.key() + "'");
        ConfigValue rule = new ConfigValue(row.key(), canonical, row.origin());
        layer.mqttTopics.add(rule.withOrigin(() -> TopicRule.parse(row.key(), canonical)));
      }
    }
  }

  private ConfigValue setting(Entry entry) {
    return new ConfigValue(entry.key(), yaml.text(entry.value(), entry.key()), entry.origin());
  }

  private ConfigValue path(Entry entry) {
    ConfigValue path = setting(entry);
    return path.withOrigin(
        () -> {
          Path full = UserPaths.resolve(file.resolveSibling(""), path.value());
          if (YamlDocument.isEmpty(entry.value()) && !Files.exists(full)) {
            throw new IllegalArgumentException(
                "%s is '%s', which means no value in YAML; name a path, or delete the line"
                    .formatted(path.key(), path.value()));
          }
          return new ConfigValue(path.key(), full.toString(), path.origin());
        });
  }

  /** Takes a map, a list of items, or the text of {@code --faults}, and gives that text. */
  private ConfigValue faults(Entry entry) {
    List<String> items = new ArrayList<>();
    List<Node> nodes =
        entry.value() instanceof SequenceNode list ? list.getValue() : List.of(entry.value());
    for (Node node : nodes) {
      if (node instanceof MappingNode) {
        for (Entry fault : yaml.entries(node, entry.key())) {
          items.add(fault.key() + "=" + yaml.text(fault.value(), fault.key()));
        }
      } else {
        items.add(yaml.text(node, entry.key()));
      }
    }
    ConfigValue list = new ConfigValue(entry.key(), String.join(",", items), entry.origin());
    String resolved = list.withOrigin(() -> TRACE.matcher(list.value()).replaceAll(this::trace));
    return new ConfigValue(entry.key(), resolved, entry.origin());
  }

  /** A trace that is only in the working directory is found there, as in release 0.1.0. */
  private String trace(MatchResult item) {
    String name = item.group(2).strip();
    Path beside = UserPaths.resolve(file.resolveSibling(""), name);
    boolean asGiven = !Files.exists(beside) && Files.exists(Path.of(name));
    return Matcher.quoteReplacement(item.group(1) + (asGiven || name.isEmpty() ? name : beside));
  }

  private static Collection<Entry> withCanonicalKeys(List<Entry> entries, List<String> known) {
    Map<String, Entry> byKey = new LinkedHashMap<>();
    for (Entry entry : entries) {
      String key = ConfigKeys.find(entry.key(), known).orElseThrow(() -> unknownKey(entry, known));
      Entry earlier = byKey.put(key, new Entry(key, entry.value(), entry.origin()));
      if (earlier != null) {
        throw ConfigYaml.duplicateKey(entry, earlier.origin());
      }
    }
    return byKey.values();
  }

  private static IllegalArgumentException unknownKey(Entry entry, List<String> known) {
    return new IllegalArgumentException(
        "%s: unknown key '%s'; did you mean '%s'?"
            .formatted(entry.origin(), entry.key(), ConfigKeys.nearest(entry.key(), known)));
  }
}
