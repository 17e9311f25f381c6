package dev.tactus.chaos.scenario;

import dev.tactus.faults.Faults;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.function.UnaryOperator;

/** One fault, from its start up to its end. */
public record TimelineStep(Duration start, Duration end, Kind kind, String label, Fault fault) {
  /** The kinds of step, named as in the file. */
  public enum Kind {
    LINK,
    CUT,
    PARTITION,
    KILL,
    PAUSE,
    RESTART;

    /** Returns its key in the file. */
    public String key() {
      return name().toLowerCase(Locale.ROOT);
    }

    boolean cuts() {
      return this == CUT || this == PARTITION;
    }
  }

  /** What a step acts on. */
  public sealed interface Fault {}

  /** Changes the faults of some links. */
  public record OnLinks(Set<DirectedLink> links, UnaryOperator<Faults> change) implements Fault {}

  /** Kills, pauses or restarts a node's process. */
  public record OnNode(int node) implements Fault {}

  /** Says whether it is in force at a time. */
  public boolean isActiveAt(Duration at) {
    return start.compareTo(at) <= 0 && at.compareTo(end) < 0;
  }

  /** Says whether both act on one node at one time. */
  boolean conflictsWith(TimelineStep other) {
    return fault instanceof OnNode
        && fault.equals(other.fault)
        && start.compareTo(other.end) <= 0
        && other.start.compareTo(end) <= 0;
  }
}
