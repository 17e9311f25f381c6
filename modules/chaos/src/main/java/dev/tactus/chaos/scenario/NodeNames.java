package dev.tactus.chaos.scenario;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Maps the names of nodes to their indexes, and back. */
record NodeNames(List<String> names) {
  List<Integer> all() {
    return IntStream.range(0, names.size()).boxed().toList();
  }

  int indexOf(YamlValue name) {
    return indexOf(name.text(), name);
  }

  int indexOf(String name, YamlValue where) {
    int index = names.indexOf(name);
    if (index < 0) {
      throw where.error(
          "there is no node '" + name + "'; the nodes are " + String.join(", ", names));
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
}
