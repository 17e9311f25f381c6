package dev.tactus.chaos.yaml;

import org.yaml.snakeyaml.nodes.Node;

/** A mistake in a YAML file, with its line. */
public final class YamlMistake extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final int line;
  private final String fault;

  YamlMistake(int line, String fault) {
    super("line " + line + ": " + fault);
    this.line = line;
    this.fault = fault;
  }

  public YamlMistake(Node place, String fault) {
    this(YamlDocument.line(place), fault);
  }

  public int line() {
    return line;
  }

  public String fault() {
    return fault;
  }
}
