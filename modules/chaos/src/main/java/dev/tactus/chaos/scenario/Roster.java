package dev.tactus.chaos.scenario;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Turns the names of nodes into their numbers, and back. */
record Roster(List<String> names) {
  List<Integer> all() {
    return IntStream.range(0, names.size()).boxed().toList();
  }

  int one(Yaml name) {
    int index = names.indexOf(name.text());
    if (index < 0) {
      throw name.wrong(
          "there is no node '" + name.text() + "'; the nodes are " + String.join(", ", names));
    }
    return index;
  }

  List<Integer> some(Yaml list) {
    if (list.items().isEmpty()) {
      throw list.wrong(list.key() + " must name a node");
    }
    return list.items().stream().map(this::one).distinct().toList();
  }

  List<Integer> someOrAll(Optional<Yaml> list) {
    return list.map(this::some).orElseGet(this::all);
  }

  String label(Collection<Integer> nodes) {
    return nodes.size() == names.size()
        ? "all"
        : nodes.stream().map(names::get).collect(joining(", "));
  }
}
