package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One process of a node. */
final class NodeRun {
  final HistoryEvent.Start start;

  /** Later runs of a node have higher ranks. */
  final int ordinal;

  final Set<String> knownPeers = new HashSet<>();

  /** How often it forgot each peer. */
  final Map<String, Integer> forgottenPeers = new HashMap<>();

  HistoryEvent.@Nullable Limits limits;
  HistoryEvent.@Nullable Stop stop;
  boolean overdue;
  boolean closing;

  /** Whether its node has a later run. */
  boolean restarted;

  /** The time of its latest line, and of the latest that ended a pause. */
  double latestMs;

  double awakeSinceMs;

  /** The sends without an outcome so far: their number, and their weight in a send buffer. */
  long openSends;

  long openBytes;

  /** When the latest of the sends that succeeded was made. */
  double latestSuccessSentMs = Double.NEGATIVE_INFINITY;

  NodeRun(HistoryEvent.Start start, int ordinal) {
    this.start = start;
    this.ordinal = ordinal;
  }

  static String key(String node, String run) {
    return node + "/" + run;
  }

  /** Format 1 has no word for a closing, a rejection, a worth, a key, a call or a dead letter. */
  boolean isFormatOne() {
    return start.format() == 1;
  }

  /** Returns a time of this run on another's clock, or NaN if their clocks do not compare. */
  double onClockOf(NodeRun other, double timeMs) {
    HistoryEvent.SharedClock ours = start.clock();
    HistoryEvent.SharedClock theirs = other.start.clock();
    if (other == this) {
      return timeMs;
    }
    return ours != null && theirs != null && ours.name().equals(theirs.name())
        ? timeMs + (ours.startMs() - theirs.startMs())
        : Double.NaN;
  }

  @Override
  public String toString() {
    return key(start.node(), start.run());
  }
}
