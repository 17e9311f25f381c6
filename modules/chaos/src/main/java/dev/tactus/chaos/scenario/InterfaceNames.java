package dev.tactus.chaos.scenario;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/** Maps {@code a} to all interfaces of a node and {@code a/wifi} to one, and back. */
final class InterfaceNames {
  private final NodeNames nodes;
  private final List<List<String>> links;
  private final NodeInterfaces interfaces;

  InterfaceNames(NodeNames nodes, List<List<String>> links) {
    this.nodes = nodes;
    this.links = links;
    interfaces = new NodeInterfaces(links.stream().map(List::size).toList());
  }

  NodeNames nodes() {
    return nodes;
  }

  NodeInterfaces interfaces() {
    return interfaces;
  }

  List<Integer> numbersOf(YamlValue list) {
    if (list.items().isEmpty()) {
      throw list.error(list.key() + " must name a node");
    }
    return list.items().stream().flatMap(name -> find(name).stream()).distinct().toList();
  }

  List<Integer> numbersOrAll(Optional<YamlValue> list) {
    return list.map(this::numbersOf).orElseGet(interfaces::all);
  }

  String label(Collection<Integer> numbers) {
    if (numbers.size() == interfaces.all().size()) {
      return "all";
    }
    List<String> names = new ArrayList<>();
    for (int number : numbers) {
      int node = interfaces.nodeOf(number);
      boolean whole = numbers.containsAll(interfaces.of(node));
      names.add(
          nodes.names().get(node)
              + (whole ? "" : "/" + links.get(node).get(interfaces.placeOf(number))));
    }
    return String.join(", ", names.stream().distinct().toList());
  }

  private List<Integer> find(YamlValue name) {
    String[] parts = name.text().split("/", 2);
    int node = nodes.indexOf(parts[0], name);
    if (parts.length == 1) {
      return interfaces.of(node);
    }
    List<String> own = links.get(node);
    if (!own.contains(parts[1])) {
      throw name.error(
          "the node '%s' has no link '%s'; %s"
              .formatted(
                  parts[0],
                  parts[1],
                  own.isEmpty()
                      ? "give it links under nodes"
                      : "its links are " + String.join(", ", own)));
    }
    return List.of(interfaces.of(node).get(own.indexOf(parts[1])));
  }
}
