package dev.tactus.chaos.scenario;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Maps the names of nodes to their indexes, and back. */
record NodeNames(List<String> names) {
  List<Integer> all() {
    return IntStream.range(0, names.size()).boxed().toList();
  }

  int indexOf(YamlValue name) {
    int index = names.indexOf(name.text());
    if (index < 0) {
      throw name.error(
          "there is no node '" + name.text() + "'; the nodes are " + String.join(", ", names));
    }
    return index;
  }

  List<Integer> indexesOf(YamlValue list) {
    if (list.items().isEmpty()) {
      throw list.error(list.key() + " must name a node");
    }
    return list.items().stream().map(this::indexOf).distinct().toList();
  }

  List<Integer> indexesOrAll(Optional<YamlValue> list) {
    return list.map(this::indexesOf).orElseGet(this::all);
  }

  String label(Collection<Integer> nodes) {
    return nodes.size() == names.size()
        ? "all"
        : nodes.stream().map(names::get).collect(joining(", "));
  }
}
