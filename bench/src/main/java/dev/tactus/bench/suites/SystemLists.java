package dev.tactus.bench.suites;

import dev.tactus.bench.systems.Systems;
import java.util.List;
import java.util.stream.Stream;

/** Lists of systems. */
final class SystemLists {
  private SystemLists() {}

  /** Returns these systems, and then the five competitors. */
  static List<String> withCompetitors(String... systems) {
    return Stream.concat(Stream.of(systems), Systems.COMPETITORS.stream()).toList();
  }

  static List<String> concat(List<String> first, String... further) {
    return Stream.concat(first.stream(), Stream.of(further)).toList();
  }
}
