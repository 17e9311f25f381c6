package dev.tactus.sim.cost;

import java.util.Locale;

/** The cost of a cell with coded repair, over its cost toward a peer that gets only copies. */
public record CopiesComparison(Cell cell, double overCopies) {
  private static final double MAX_OVER_COPIES = 1.02;
  private static final int MESSAGES = 3000;

  /** Bursts and full queues make a run vary by several percent, so a close call needs many. */
  private static final int CLOSE_CALL_MESSAGES = 30_000;

  private static final int CLOSE_CALL_SEEDS = 2;

  /** A cell of either grid. */
  public interface Cell {
    double cost(boolean decodes, int messages, long seed);
  }

  public static CopiesComparison of(Cell cell, long seed) {
    double ratio = cell.cost(true, MESSAGES, seed) / cell.cost(false, MESSAGES, seed);
    if (ratio > 1.01) {
      double coded = 0;
      double copies = 0;
      for (int i = 0; i < CLOSE_CALL_SEEDS; i++) {
        coded += cell.cost(true, CLOSE_CALL_MESSAGES, seed + i);
        copies += cell.cost(false, CLOSE_CALL_MESSAGES, seed + i);
      }
      ratio = coded / copies;
    }
    return new CopiesComparison(cell, ratio);
  }

  public boolean holds() {
    return overCopies <= MAX_OVER_COPIES;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%s: cost %.3f times that with copies", cell, overCopies);
  }
}
