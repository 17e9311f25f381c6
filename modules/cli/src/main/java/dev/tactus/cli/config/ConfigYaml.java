package dev.tactus.cli.config;

import dev.tactus.chaos.yaml.YamlDocument;
import dev.tactus.chaos.yaml.YamlException;
import dev.tactus.faults.internal.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;

/** The config file's YAML entries, each with its file and line. */
final class ConfigYaml {
  private static final int LIMIT_MIB = 2;

  /** A key with its value, and the place of the key. */
  record Entry(String key, Node value, String origin) {}

  private final Path file;

  ConfigYaml(Path file) {
    this.file = file;
  }

  /** Returns the entries at the top. */
  List<Entry> read() throws IOException {
    String text = TextFile.read(file, LIMIT_MIB);
    Optional<Node> root;
    try {
      root = YamlDocument.parse(text);
    } catch (YamlException e) {
      throw new IllegalArgumentException(file + ":" + e.line() + ": " + e.problem(), e);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(file + ": " + e.getMessage(), e);
    }
    return root.map(top -> entries(top, "the file")).orElse(List.of());
  }

  List<Entry> entries(Node node, String what) {
    if (YamlDocument.isEmpty(node)) {
      return List.of();
    }
    if (!(node instanceof MappingNode mapping)) {
      throw error(node, what + " must hold lines of the form 'key: value'");
    }
    List<Entry> entries = new ArrayList<>();
    Map<String, Entry> seen = new HashMap<>();
    for (NodeTuple pair : mapping.getValue()) {
      Node key = pair.getKeyNode();
      Entry entry = new Entry(text(key, "a key"), pair.getValueNode(), origin(key));
      Entry earlier = seen.put(entry.key(), entry);
      if (earlier != null) {
        throw duplicateKey(entry, earlier.origin());
      }
      entries.add(entry);
    }
    return entries;
  }

  String text(Node node, String what) {
    if (!(node instanceof ScalarNode scalar)) {
      throw error(node, what + " takes one value; quote one that starts with [ or {");
    }
    if (scalar.getValue().isBlank()) {
      throw error(node, what + " has no value");
    }
    return scalar.getValue().strip();
  }

  String origin(Node node) {
    return file + ":" + YamlDocument.line(node);
  }

  static IllegalArgumentException duplicateKey(Entry entry, String firstOrigin) {
    return new IllegalArgumentException(
        entry.origin() + ": '" + entry.key() + "' is given twice, first at " + firstOrigin);
  }

  private IllegalArgumentException error(Node node, String message) {
    return new IllegalArgumentException(origin(node) + ": " + message);
  }
}
