package dev.tactus;

import java.util.OptionalLong;

/**
 * How one of a node's named links stands, in the {@link Ledger}. It is immutable. The figures of
 * its budget are empty if it has none of its own. Its traffic is in each peer's {@link PathStats}.
 */
public interface LinkStats {
  /** Returns the link's name. */
  String name();

  /** Returns whether the host can send through it. That does not say that any peer answers. */
  boolean up();

  /** Returns the IP bytes that its budget allows in one period. */
  OptionalLong budgetBytes();

  /** Returns the length of that period. */
  OptionalLong budgetPeriodMs();

  /** Returns the IP bytes of the last period; see {@link Ledger#budgetSpentBytes}. */
  OptionalLong budgetSpentBytes();

  /** Returns what a period will take; see {@link Ledger#budgetForecastBytes}. */
  OptionalLong budgetForecastBytes();

  /** Returns how far spending is ahead of the budget's pace. */
  OptionalLong budgetAheadBytes();
}
