package dev.tactus.bench.suites;

import dev.tactus.bench.systems.Systems;
import java.util.List;
import java.util.stream.Stream;

/** Lists of systems. */
final class Lineup {
  private Lineup() {}

  /** Returns these systems, and then the five peers. */
  static List<String> beforePeers(String... systems) {
    return Stream.concat(Stream.of(systems), Systems.PEERS.stream()).toList();
  }

  static List<String> then(List<String> first, String... further) {
    return Stream.concat(first.stream(), Stream.of(further)).toList();
  }
}
