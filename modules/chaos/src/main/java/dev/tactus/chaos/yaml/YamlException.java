package dev.tactus.chaos.yaml;

import org.yaml.snakeyaml.nodes.Node;

/** An error in a YAML file, with its line. */
public final class YamlException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  private final int line;
  private final String problem;

  YamlException(int line, String problem) {
    super("line " + line + ": " + problem);
    this.line = line;
    this.problem = problem;
  }

  public YamlException(Node place, String problem) {
    this(YamlDocument.line(place), problem);
  }

  public int line() {
    return line;
  }

  public String problem() {
    return problem;
  }
}
