package dev.tactus.sim.cost;

import dev.tactus.protocol.api.StrategyKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Finds the best rival of auto in a cell: a protocol of the paper at its best δ, or a fixed number
 * of copies and holding time. A rival is run only if its lower bound leaves it a chance.
 */
final class Hindsight {
  private static final int[] COPIES = {1, 2, 3, 4, 6, 8, 12};
  private static final int[] HOLDS_MS = {0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512};
  private static final int[] PERIODS_MS = {1, 2, 3, 5, 8, 12, 32, 64, 128, 256, 512, 1024, 2048};

  private final Cell cell;
  private final double perMs;

  Hindsight(Cell cell) {
    this.cell = cell;
    perMs = cell.perSecond() / 1000.0;
  }

  /** Returns the rivals that may cost less than the bar, as a short trial ranks them. */
  List<Cell.Way> rank(double bar, int messages, long seed) {
    List<Cell.Way> rivals = rivals();
    rivals.sort(Comparator.comparingDouble(this::lowerBound));
    List<Cell.Run> runs = new ArrayList<>();
    double best = bar;
    for (Cell.Way way : rivals) {
      if (lowerBound(way) < best) {
        Cell.Run run = cell.run(way, messages, seed);
        runs.add(run);
        best = Math.min(best, 1.1 * run.cost());
      }
    }
    return runs.stream()
        .sorted(Comparator.comparingDouble(Cell.Run::cost))
        .map(Cell.Run::way)
        .toList();
  }

  /** Runs the first three of a ranking in full. */
  Optional<Cell.Run> best(List<Cell.Way> ranking, int messages, long seed) {
    return ranking.stream()
        .limit(3)
        .map(way -> cell.run(way, messages, seed))
        .min(Comparator.comparingDouble(Cell.Run::cost));
  }

  private List<Cell.Way> rivals() {
    List<Cell.Way> rivals = new ArrayList<>();
    for (int copies : COPIES) {
      for (int holdMs : HOLDS_MS) {
        // A hold in which company hardly ever comes is only a worse hold of 0.
        if (holdMs == 0 || holdMs * perMs >= 0.1) {
          rivals.add(Cell.Way.fixed(copies, holdMs));
        }
      }
    }
    for (StrategyKind strategy : StrategyKind.values()) {
      if (strategy != StrategyKind.AUTO) {
        rivals.add(Cell.Way.paper(strategy, cell.roundTripMs() + 2));
        for (int periodMs : PERIODS_MS) {
          rivals.add(Cell.Way.paper(strategy, periodMs));
        }
      }
    }
    return rivals;
  }

  /** Counts the link's delay, the wait to leave, and the datagrams that leave whatever happens. */
  private double lowerBound(Cell.Way way) {
    double delayMs = cell.roundTripMs() / 2.0;
    if (way.strategy() == StrategyKind.AUTO) {
      double batch = 1 + perMs * way.holdMs();
      double heldMs = way.holdMs() * (1 + batch) / (2 * batch);
      double datagrams = Math.max(way.copies() / batch, 1 / (batch * (1 - cell.loss())));
      return cell.prices().bill(datagrams, 64.0 * way.copies(), delayMs + heldMs);
    }
    double early = Math.ceil(cell.roundTripMs() / (double) way.periodMs());
    double arrives = 1 - cell.loss();
    if (way.strategy() == StrategyKind.SENDER) {
      double retryMs =
          way.periodMs() * cell.loss() * (1 - Math.max(cell.loss(), 1 - 1 / cell.burst()));
      return cell.prices().bill(early, 64 * early, delayMs + retryMs);
    }
    double ticks = 1 / (perMs * way.periodMs());
    double datagrams = ticks + arrives * arrives * Math.min(ticks, 1) / 2;
    double bytes = 64 * Math.max(1, early * arrives * arrives);
    return cell.prices().bill(datagrams, bytes, delayMs + way.periodMs() / 2.0);
  }
}
