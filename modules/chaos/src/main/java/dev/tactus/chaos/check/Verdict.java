package dev.tactus.chaos.check;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** What the checker counted and found. It keeps the first hundred findings of each kind. */
public final class Verdict {
  private static final int KEPT = 100;

  private final long[] totals = new long[Total.values().length];
  private final long[] breaches = new long[Breach.values().length];
  private final Map<Breach, List<Finding>> findings = new EnumMap<>(Breach.class);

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
  public record Finding(Breach breach, String id, String detail) {
    @Override
    public String toString() {
      return breach.label() + ": " + id + " " + detail;
    }
  }

  Verdict() {}

  /** Says whether every guarantee held. */
  public boolean passed() {
    return findings.isEmpty();
  }

  /** Returns a count of messages or events. */
  public long total(Total total) {
    return totals[total.ordinal()];
  }

  /** Returns how often a guarantee was broken. */
  public long count(Breach breach) {
    return breaches[breach.ordinal()];
  }

  /** Returns the findings of one kind that were kept. */
  public List<Finding> findings(Breach breach) {
    return List.copyOf(findings.getOrDefault(breach, List.of()));
  }

  /** Returns the findings that were kept, by kind. */
  public List<Finding> findings() {
    return findings.values().stream().flatMap(List::stream).toList();
  }

  void add(Total total) {
    totals[total.ordinal()]++;
  }

  void add(Breach breach, Object id, String detail) {
    if (breaches[breach.ordinal()]++ < KEPT) {
      findings
          .computeIfAbsent(breach, kind -> new ArrayList<>())
          .add(new Finding(breach, id.toString(), detail));
    }
  }
}
