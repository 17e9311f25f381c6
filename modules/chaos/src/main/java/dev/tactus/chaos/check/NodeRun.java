package dev.tactus.chaos.check;

import dev.tactus.chaos.history.HistoryEvent;

/** One process of a node. */
final class NodeRun {
  final HistoryEvent.Start start;

  /** Later runs of a node have higher ranks. */
  final int ordinal;

  boolean overdue;
  boolean stopped;

  NodeRun(HistoryEvent.Start start, int ordinal) {
    this.start = start;
    this.ordinal = ordinal;
  }

  static String key(String node, String run) {
    return node + "/" + run;
  }

  @Override
  public String toString() {
    return key(start.node(), start.run());
  }
}
