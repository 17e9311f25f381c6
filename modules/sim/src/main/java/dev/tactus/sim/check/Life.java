package dev.tactus.sim.check;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the checker knows of one process of a node. */
final class Life {
  final String name;
  final int generation;
  final Bounds bounds;

  /** The tightest of each limit that this or an earlier process of the node had. */
  final Bounds strictest;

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

  Life(String name, Bounds bounds, @Nullable Life earlier) {
    this.name = name;
    this.generation = earlier == null ? 0 : earlier.generation + 1;
    this.strictest = earlier == null ? bounds : bounds.tightenedBy(earlier.strictest);
    this.bounds = bounds;
  }

  Acquaintance peer(String peer) {
    return peers.computeIfAbsent(peer, unused -> new Acquaintance());
  }
}
