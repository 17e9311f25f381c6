package dev.tactus.chaos.scenario;

import dev.tactus.Link;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.chaos.scenario.Scenario.MemberLink;
import java.util.ArrayList;
import java.util.List;

/** Reads one node's links, by the rules that a node applies to its own. */
final class LinksReader {
  /** The network gives each link its real address when it is built. */
  private static final String ANY_ADDRESS = "127.0.0.1";

  private final NodeBuilder rules = Node.builder("any");
  private final List<MemberLink> links = new ArrayList<>();

  private LinksReader() {}

  /** Reads a list of names, or a mapping of each name to its prices and budget. */
  static List<MemberLink> read(YamlValue list) {
    LinksReader reader = new LinksReader();
    for (YamlValue item : list.items()) {
      if (item.isMap()) {
        item.entries().forEach((name, own) -> reader.add(name, options(name, own)));
      } else {
        reader.add(item, "");
      }
    }
    return List.copyOf(reader.links);
  }

  private static String options(YamlValue name, YamlValue mapping) {
    StringBuilder options = new StringBuilder();
    for (YamlValue value : mapping.fields("c-send", "c-byte", "budget").values().values()) {
      if (value.text().contains(",")) {
        throw value.error(value.key() + " may not hold a comma, but is '" + value.text() + "'");
      }
      String option = "," + value.key() + "=" + value.text();
      name.as(text -> Link.of(text, ANY_ADDRESS));
      value.withLine(() -> new MemberLink(name.text(), option).at(ANY_ADDRESS));
      options.append(option);
    }
    return options.toString();
  }

  private void add(YamlValue name, String options) {
    name.as(text -> rules.link(Link.of(text, "127.0.0." + (1 + links.size()))));
    links.add(new MemberLink(name.text(), options));
  }
}
