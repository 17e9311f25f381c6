package dev.tactus.sim.cost;

import dev.tactus.protocol.api.StrategyKind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Finds the best baseline for auto in one case: a protocol of the paper at its best δ, or a fixed
 * number of copies and holding time. A baseline is run only if its lower bound leaves it a chance.
 */
final class BaselineSearch {
  private static final int[] COPIES = {1, 2, 3, 4, 6, 8, 12};
  private static final int[] HOLDS_MS = {0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512};
  private static final int[] PERIODS_MS = {1, 2, 3, 5, 8, 12, 32, 64, 128, 256, 512, 1024, 2048};

  private final CostCase cell;
  private final double perMs;

  BaselineSearch(CostCase cell) {
    this.cell = cell;
    perMs = cell.perSecond() / 1000.0;
  }

  /** Returns the baselines that may cost less than the threshold, as a short trial ranks them. */
  List<CostCase.Policy> rank(double threshold, int messages, long seed) {
    List<CostCase.Policy> baselines = baselines();
    baselines.sort(Comparator.comparingDouble(this::lowerBound));
    List<CostCase.Run> runs = new ArrayList<>();
    double best = threshold;
    for (CostCase.Policy policy : baselines) {
      if (lowerBound(policy) < best) {
        CostCase.Run run = cell.run(policy, messages, seed);
        runs.add(run);
        best = Math.min(best, 1.1 * run.cost());
      }
    }
    return runs.stream()
        .sorted(Comparator.comparingDouble(CostCase.Run::cost))
        .map(CostCase.Run::policy)
        .toList();
  }

  /** Runs the first three of a ranking in full. */
  Optional<CostCase.Run> best(List<CostCase.Policy> ranking, int messages, long seed) {
    return ranking.stream()
        .limit(3)
        .map(policy -> cell.run(policy, messages, seed))
        .min(Comparator.comparingDouble(CostCase.Run::cost));
  }

  private List<CostCase.Policy> baselines() {
    List<CostCase.Policy> baselines = new ArrayList<>();
    for (int copies : COPIES) {
      for (int holdMs : HOLDS_MS) {
        // A hold that hardly ever batches two messages is worse than no hold.
        if (holdMs == 0 || holdMs * perMs >= 0.1) {
          baselines.add(CostCase.Policy.fixed(copies, holdMs));
        }
      }
    }
    for (StrategyKind strategy : StrategyKind.values()) {
      if (strategy != StrategyKind.AUTO) {
        baselines.add(CostCase.Policy.paper(strategy, cell.roundTripMs() + 2));
        for (int periodMs : PERIODS_MS) {
          baselines.add(CostCase.Policy.paper(strategy, periodMs));
        }
      }
    }
    return baselines;
  }

  /** Counts the link's delay, the wait to leave, and the datagrams that leave whatever happens. */
  private double lowerBound(CostCase.Policy policy) {
    double delayMs = cell.roundTripMs() / 2.0;
    if (policy.strategy() == StrategyKind.AUTO) {
      double batch = 1 + perMs * policy.holdMs();
      double heldMs = policy.holdMs() * (1 + batch) / (2 * batch);
      double datagrams = Math.max(policy.copies() / batch, 1 / (batch * (1 - cell.loss())));
      return cell.prices().bill(datagrams, 64.0 * policy.copies(), delayMs + heldMs);
    }
    double early = Math.ceil(cell.roundTripMs() / (double) policy.periodMs());
    double arrives = 1 - cell.loss();
    if (policy.strategy() == StrategyKind.SENDER) {
      double retryMs =
          policy.periodMs() * cell.loss() * (1 - Math.max(cell.loss(), 1 - 1 / cell.burst()));
      return cell.prices().bill(early, 64 * early, delayMs + retryMs);
    }
    double ticks = 1 / (perMs * policy.periodMs());
    double datagrams = ticks + arrives * arrives * Math.min(ticks, 1) / 2;
    double bytes = 64 * Math.max(1, early * arrives * arrives);
    return cell.prices().bill(datagrams, bytes, delayMs + policy.periodMs() / 2.0);
  }
}
