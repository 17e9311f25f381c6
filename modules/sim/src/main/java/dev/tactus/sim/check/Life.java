package dev.tactus.sim.check;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** What the checker knows of one process of a node. */
final class Life {
  final String name;
  final int generation;
  final Bounds bounds;
  final Map<String, Acquaintance> peers = new HashMap<>();
  boolean alive = true;
  boolean closing;
  long awakeSinceNs;
  long heldBytes;

  /** What this process has to do with one peer. */
  static final class Acquaintance {
    final Set<String> channelsSentOn = new HashSet<>();
    final Map<Stream, Integer> lastOffered = new HashMap<>();
    boolean listed;
    int timesForgotten;
    long heldBytes;
  }

  /** The messages among which order is promised. A stored stream spans its sender's processes. */
  record Stream(String channel, int senderGeneration) {}

  Life(String name, int generation, Bounds bounds) {
    this.name = name;
    this.generation = generation;
    this.bounds = bounds;
  }

  Acquaintance peer(String peer) {
    return peers.computeIfAbsent(peer, unused -> new Acquaintance());
  }
}
