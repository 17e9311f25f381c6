package dev.tactus.chaos.yaml;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * Turns YAML into a tree with line numbers. Scalars stay text, so a node may be called {@code no}
 * or {@code 010}, and no tag ever builds an object.
 */
public final class YamlDocument {
  private static final Pattern UNQUOTED_IPV6 =
      Pattern.compile("(?<![\"'\\w=.-])((?:[\\w.-]++=)?\\[\\p{XDigit}*+:[\\w:.%-]++]:\\d+)");

  private YamlDocument() {}

  /**
   * Returns the text's one document, unless it is empty.
   *
   * @throws IllegalArgumentException for anything else; a {@link YamlException} if the line is
   *     known
   */
  public static Optional<Node> parse(String text) {
    checkEncoding(text);
    LoaderOptions options = new LoaderOptions();
    options.setMergeOnCompose(true);
    List<Node> documents = new ArrayList<>();
    try {
      // Pasting from a web page brings no-break spaces, which YAML would take for part of a key.
      new Yaml(options)
          .composeAll(new StringReader(text.replace('\u00A0', ' ')))
          .forEach(documents::add);
    } catch (YAMLException e) {
      if (e instanceof MarkedYAMLException marked && marked.getProblemMark() != null) {
        String context = marked.getContext() == null ? "" : " " + marked.getContext();
        int index = marked.getProblemMark().getLine();
        Matcher ipv6 = UNQUOTED_IPV6.matcher(text.lines().skip(index).findFirst().orElse(""));
        throw new YamlException(
            index + 1,
            ipv6.find()
                ? "not valid YAML: put the IPv6 address in quotes, as \"" + ipv6.group(1) + "\""
                : "not valid YAML" + context + ": " + marked.getProblem());
      }
      throw new IllegalArgumentException("not valid YAML: " + e.getMessage(), e);
    }
    documents.removeIf(YamlDocument::isEmpty);
    if (documents.size() > 1) {
      throw new YamlException(
          documents.get(1), "a second document starts here, and only one is allowed");
    }
    return documents.stream().findFirst();
  }

  public static boolean isEmpty(Node node) {
    return node.getTag().equals(Tag.NULL);
  }

  public static int line(Node node) {
    return node.getStartMark().getLine() + 1;
  }

  /** A name in a legacy code page would silently become another. In a comment it does no harm. */
  private static void checkEncoding(String text) {
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      if (!line.stripLeading().startsWith("#") && line.split(" #", -1)[0].contains("\uFFFD")) {
        throw new YamlException(i + 1, "this line is not UTF-8; save the file as UTF-8");
      }
    }
  }
}
