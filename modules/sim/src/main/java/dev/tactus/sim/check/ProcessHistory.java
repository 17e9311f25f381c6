package dev.tactus.sim.check;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the checker knows of one process of a node. */
final class ProcessHistory {
  final String name;
  final int generation;
  final NodeLimits bounds;

  /** The tightest of each limit that this or an earlier process of the node had. */
  final NodeLimits strictest;

  final Map<String, PeerHistory> peers = new HashMap<>();
  boolean alive = true;
  boolean closing;
  long awakeSinceNs;
  long heldBytes;

  /** This process's history with one peer. */
  static final class PeerHistory {
    final Set<String> channelsSentOn = new HashSet<>();
    final Map<OrderedStream, Integer> lastDelivered = new HashMap<>();
    boolean listed;
    int timesForgotten;
    long heldBytes;
  }

  /** The messages among which order is promised. A stored stream spans its sender's processes. */
  record OrderedStream(String channel, int senderGeneration) {}

  ProcessHistory(String name, NodeLimits bounds, @Nullable ProcessHistory earlier) {
    this.name = name;
    this.generation = earlier == null ? 0 : earlier.generation + 1;
    this.strictest = earlier == null ? bounds : bounds.tightenedBy(earlier.strictest);
    this.bounds = bounds;
  }

  PeerHistory peer(String peer) {
    return peers.computeIfAbsent(peer, unused -> new PeerHistory());
  }
}
