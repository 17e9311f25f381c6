package dev.tactus.cli.sidecar;

import dev.tactus.cli.sidecar.YamlFile.Entry;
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
final class ConfigFile {
  private static final String CHANNELS = "channels";

  private final Path file;
  private final YamlFile yaml;
  private final Layer layer = new Layer();

  private ConfigFile(Path file) {
    this.file = file;
    yaml = new YamlFile(file);
  }

  static Layer read(Path file, Keys keys) throws IOException {
    return new ConfigFile(file).read(keys);
  }

  private Layer read(Keys keys) throws IOException {
    List<String> known = new ArrayList<>(keys.names());
    known.addAll(List.of(Keys.PEERS, CHANNELS));
    for (Entry entry : spelledRight(yaml.read(), known)) {
      switch (entry.key()) {
        case Keys.PEERS -> readPeers(entry.value());
        case CHANNELS -> readChannels(entry.value());
        default -> {
          Setting setting = setting(entry);
          layer.values.put(entry.key(), keys.isPath(entry.key()) ? located(setting) : setting);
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
    for (Entry peer : yaml.entries(peers, Keys.PEERS)) {
      String address = yaml.text(peer.value(), "the peer '" + peer.key() + "'");
      layer.addPeer(peer.key() + "=" + address, peer.origin());
    }
  }

  private void readChannels(Node channels) {
    for (Entry channel : yaml.entries(channels, CHANNELS)) {
      List<Entry> entries = yaml.entries(channel.value(), "the channel '" + channel.key() + "'");
      layer.channels.put(
          channel.key(), spelledRight(entries, Channels.KEYS).stream().map(this::setting).toList());
    }
  }

  private Setting setting(Entry entry) {
    return new Setting(entry.key(), yaml.text(entry.value(), entry.key()), entry.origin());
  }

  private Setting located(Setting path) {
    String full = path.blame(() -> file.resolveSibling(path.value())).toString();
    return new Setting(path.key(), full, path.origin());
  }

  private static Collection<Entry> spelledRight(List<Entry> entries, List<String> known) {
    Map<String, Entry> byKey = new LinkedHashMap<>();
    for (Entry entry : entries) {
      String key = Keys.find(entry.key(), known).orElseThrow(() -> unknown(entry, known));
      Entry earlier = byKey.put(key, new Entry(key, entry.value(), entry.origin()));
      if (earlier != null) {
        throw YamlFile.twice(entry, earlier.origin());
      }
    }
    return byKey.values();
  }

  private static IllegalArgumentException unknown(Entry entry, List<String> known) {
    return new IllegalArgumentException(
        "%s: unknown key '%s'; did you mean '%s'?"
            .formatted(entry.origin(), entry.key(), Keys.nearest(entry.key(), known)));
  }
}
