package dev.tactus.chaos.check;

import dev.tactus.chaos.history.Event;

/** One process of a node. */
final class Run {
  final Event.Start start;

  /** Later runs of a node have higher ranks. */
  final int rank;

  boolean overdue;
  boolean stopped;

  Run(Event.Start start, int rank) {
    this.start = start;
    this.rank = rank;
  }

  static String key(String node, String run) {
    return node + "/" + run;
  }

  @Override
  public String toString() {
    return key(start.node(), start.run());
  }
}
