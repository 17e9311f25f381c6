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

  /** Returns these systems, the five peers, and bare UDP. */
  static List<String> beforePeersAndLimit(String... systems) {
    return Stream.concat(beforePeers(systems).stream(), Stream.of(Systems.LIMIT)).toList();
  }
}
