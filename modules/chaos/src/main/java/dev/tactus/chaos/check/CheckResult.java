package dev.tactus.chaos.check;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The checker's counts and violations. It keeps the first hundred violations of each kind. */
public final class CheckResult {
  private static final int MAX_KEPT = 100;

  private final long[] totals = new long[Total.values().length];
  private final long[] violationCounts = new long[ViolationKind.values().length];
  private final Map<ViolationKind, List<Violation>> violations = new EnumMap<>(ViolationKind.class);

  /** What is counted. */
  public enum Total {
    RUNS,
    SENT,
    /** Distinct messages. */
    DELIVERED,
    CONFIRMED,
    STORED,
    FAILED,
    /** Deliveries that were repeats, allowed and marked. */
    REPEATED,
    /** Messages without an outcome when their sender was killed, which nothing promises. */
    ORPHANED,
    /** Messages from or to a node whose history was left out. */
    UNJUDGED
  }

  /** One broken guarantee. */
  public record Violation(ViolationKind kind, String id, String detail) {
    @Override
    public String toString() {
      return kind.label() + ": " + id + " " + detail;
    }
  }

  CheckResult() {}

  /** Says whether every guarantee held. */
  public boolean passed() {
    return violations.isEmpty();
  }

  /** Returns a count of messages or events. */
  public long total(Total total) {
    return totals[total.ordinal()];
  }

  /** Returns how often a guarantee was broken. */
  public long count(ViolationKind kind) {
    return violationCounts[kind.ordinal()];
  }

  /** Returns the violations of one kind that were kept. */
  public List<Violation> violations(ViolationKind kind) {
    return List.copyOf(violations.getOrDefault(kind, List.of()));
  }

  /** Returns the violations that were kept, by kind. */
  public List<Violation> violations() {
    return violations.values().stream().flatMap(List::stream).toList();
  }

  void add(Total total) {
    totals[total.ordinal()]++;
  }

  void add(ViolationKind kind, Object id, String detail) {
    if (violationCounts[kind.ordinal()]++ < MAX_KEPT) {
      violations
          .computeIfAbsent(kind, unused -> new ArrayList<>())
          .add(new Violation(kind, id.toString(), detail));
    }
  }
}
