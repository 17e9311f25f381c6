package dev.tactus.chaos.check;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/**
 * The checker's counts, the violations, and the doubts: what may or may not be a violation, since
 * the histories cannot decide it. It keeps the first hundred of each kind.
 */
public final class CheckResult {
  private static final int MAX_KEPT = 100;

  private final long[] totals = new long[Total.values().length];
  private final Findings violations = new Findings();
  private final Findings doubts = new Findings();

  /** What is counted. */
  public enum Total {
    RUNS,
    SENT,
    /** Distinct messages. */
    DELIVERED,
    CONFIRMED,
    STORED,
    /** Failed sends and dead letters, but for those that were replaced. */
    FAILED,
    REPLACED,
    /** Deliveries that were repeats, allowed and marked. */
    REPEATED,
    /** Messages without an outcome when their sender was killed, which nothing promises. */
    ORPHANED,
    /** Messages from or to a node whose history was left out. */
    UNJUDGED,
    /** Messages whose fate the histories decide, be it right or wrong. */
    JUDGED,
    /** The doubts of all kinds. */
    UNDECIDED
  }

  /** A guarantee that was broken, or may have been. */
  public record Violation(ViolationKind kind, String id, String detail) {
    @Override
    public String toString() {
      return kind.label() + ": " + id + " " + detail;
    }
  }

  private static final class Findings {
    final long[] counts = new long[ViolationKind.values().length];
    final Map<ViolationKind, List<Violation>> kept = new EnumMap<>(ViolationKind.class);

    void add(ViolationKind kind, Object id, String detail) {
      if (counts[kind.ordinal()]++ < MAX_KEPT) {
        kept.computeIfAbsent(kind, unused -> new ArrayList<>())
            .add(new Violation(kind, id.toString(), detail));
      }
    }

    List<Violation> of(ViolationKind kind) {
      return List.copyOf(kept.getOrDefault(kind, List.of()));
    }

    List<Violation> all() {
      return kept.values().stream().flatMap(List::stream).toList();
    }
  }

  CheckResult() {}

  /** Returns a count of messages or events. */
  public long total(Total total) {
    return totals[total.ordinal()];
  }

  /** Returns how often a guarantee was broken. */
  public long count(ViolationKind kind) {
    return violations.counts[kind.ordinal()];
  }

  /** Returns how often the histories could not decide whether it was. */
  public long countDoubts(ViolationKind kind) {
    return doubts.counts[kind.ordinal()];
  }

  /** Returns the violations of one kind that were kept. */
  public List<Violation> violations(ViolationKind kind) {
    return violations.of(kind);
  }

  /** Returns the violations that were kept, by kind. */
  public List<Violation> violations() {
    return violations.all();
  }

  /** Returns the doubts of one kind that were kept. */
  public List<Violation> doubts(ViolationKind kind) {
    return doubts.of(kind);
  }

  /** Returns the doubts that were kept, by kind. */
  public List<Violation> doubts() {
    return doubts.all();
  }

  void add(Total total) {
    totals[total.ordinal()]++;
  }

  void add(ViolationKind kind, Object id, String detail) {
    violations.add(kind, id, detail);
  }

  void addDoubt(ViolationKind kind, Object id, String detail) {
    add(Total.UNDECIDED);
    doubts.add(kind, id, detail);
  }
}
