package dev.tactus.cli.config;

import dev.tactus.cli.config.ConfigYaml.Entry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.SequenceNode;

/** Reads the config file's keys. A relative path starts from the file's own folder. */
final class ConfigFileReader {
  private static final String CHANNELS = "channels";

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
    known.addAll(List.of(ConfigKeys.PEERS, CHANNELS));
    for (Entry entry : withCanonicalKeys(yaml.read(), known)) {
      switch (entry.key()) {
        case ConfigKeys.PEERS -> readPeers(entry.value());
        case CHANNELS -> readChannels(entry.value());
        default -> {
          ConfigValue setting = setting(entry);
          layer.values.put(entry.key(), keys.isPath(entry.key()) ? resolvePath(setting) : setting);
        }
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

  private void readChannels(Node channels) {
    for (Entry channel : yaml.entries(channels, CHANNELS)) {
      List<Entry> entries = yaml.entries(channel.value(), "the channel '" + channel.key() + "'");
      layer.channels.put(
          channel.key(),
          withCanonicalKeys(entries, ChannelConfig.KEYS).stream().map(this::setting).toList());
    }
  }

  private ConfigValue setting(Entry entry) {
    return new ConfigValue(entry.key(), yaml.text(entry.value(), entry.key()), entry.origin());
  }

  private ConfigValue resolvePath(ConfigValue path) {
    String full = path.withOrigin(() -> file.resolveSibling(path.value())).toString();
    return new ConfigValue(path.key(), full, path.origin());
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
