package dev.tactus.cli.sidecar;

import dev.tactus.faults.internal.TextFile;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;

/** YAML as text with line numbers. Nothing is typed, so a node named "no" or 007 keeps its name. */
final class YamlFile {
  private static final int LIMIT_MIB = 2;

  /** A key with its value, and the place of the key. */
  record Entry(String key, Node value, String origin) {}

  private final Path file;

  YamlFile(Path file) {
    this.file = file;
  }

  /** Returns the entries at the top. */
  List<Entry> read() throws IOException {
    String text = TextFile.read(file, LIMIT_MIB);
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!line.stripLeading().startsWith("#") && line.split(" #", -1)[0].contains("\uFFFD")) {
        throw new IllegalArgumentException(
            file + ":" + (i + 1) + ": this line is not UTF-8; save the file as UTF-8");
      }
    }
    LoaderOptions options = new LoaderOptions();
    options.setMergeOnCompose(true);
    try {
      List<Node> documents = new ArrayList<>();
      // Pasting from a web page brings no-break spaces, which YAML would take for part of a key.
      new Yaml(options)
          .composeAll(new StringReader(text.replace('\u00A0', ' ')))
          .forEach(documents::add);
      documents.removeIf(YamlFile::isEmpty);
      if (documents.size() > 1) {
        throw wrong(documents.get(1), "a second document starts here, and only one is allowed");
      }
      return documents.isEmpty() ? List.of() : entries(documents.get(0), "the file");
    } catch (MarkedYAMLException e) {
      String context = e.getContext() == null ? "" : " " + e.getContext();
      throw new IllegalArgumentException(
          origin(e.getProblemMark()) + ": not valid YAML" + context + ": " + e.getProblem(), e);
    } catch (YAMLException e) {
      throw new IllegalArgumentException(file + ": not valid YAML: " + e.getMessage(), e);
    }
  }

  List<Entry> entries(Node node, String what) {
    if (isEmpty(node)) {
      return List.of();
    }
    if (!(node instanceof MappingNode mapping)) {
      throw wrong(node, what + " must hold lines of the form 'key: value'");
    }
    List<Entry> entries = new ArrayList<>();
    Map<String, Entry> seen = new HashMap<>();
    for (NodeTuple pair : mapping.getValue()) {
      Node key = pair.getKeyNode();
      Entry entry = new Entry(text(key, "a key"), pair.getValueNode(), origin(key));
      Entry earlier = seen.put(entry.key(), entry);
      if (earlier != null) {
        throw twice(entry, earlier.origin());
      }
      entries.add(entry);
    }
    return entries;
  }

  String text(Node node, String what) {
    if (!(node instanceof ScalarNode scalar)) {
      throw wrong(node, what + " takes one value; quote one that starts with [ or {");
    }
    if (scalar.getValue().isBlank()) {
      throw wrong(node, what + " has no value");
    }
    return scalar.getValue().strip();
  }

  String origin(Node node) {
    return origin(node.getStartMark());
  }

  static IllegalArgumentException twice(Entry entry, String firstOrigin) {
    return new IllegalArgumentException(
        entry.origin() + ": '" + entry.key() + "' is given twice, first at " + firstOrigin);
  }

  private String origin(@Nullable Mark mark) {
    return mark == null ? file.toString() : file + ":" + (mark.getLine() + 1);
  }

  private IllegalArgumentException wrong(Node node, String complaint) {
    return new IllegalArgumentException(origin(node) + ": " + complaint);
  }

  private static boolean isEmpty(Node node) {
    return node.getTag().equals(Tag.NULL);
  }
}
