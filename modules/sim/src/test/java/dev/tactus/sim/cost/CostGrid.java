package dev.tactus.sim.cost;

import dev.tactus.model.Prices;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Compares auto with its best baseline, and with its own prediction, over a grid of links and
 * loads.
 */
public final class CostGrid {
  static final double MAX_OVER_BASELINE = 1.05;
  static final double MAX_PREDICTION_ERROR = 0.15;

  private static final int TRIAL_MESSAGES = 1000;
  private static final int MESSAGES = 6000;
  private static final int CLOSE_CALL_MESSAGES = 60_000;

  /** A baseline that cannot beat auto by this factor is not run. */
  private static final double WORTH_A_RUN = 1.03;

  private static final double[][] LOSS_AND_BURST = {
    {0, 1}, {0.01, 1}, {0.05, 1}, {0.3, 1}, {0.05, 4}, {0.3, 4}
  };

  /** Auto's run in a cell, and its best baseline's if any could come near. */
  record Comparison(CostCase cell, CostCase.Run auto, Optional<CostCase.Run> baseline) {
    double overBaseline() {
      return baseline.map(run -> auto.cost() / run.cost()).orElse(0.0);
    }

    double predictionError() {
      return Math.abs(auto.predicted() / auto.cost() - 1);
    }

    boolean holds() {
      return overBaseline() <= MAX_OVER_BASELINE && predictionError() <= MAX_PREDICTION_ERROR;
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%s: cost %.3f, predicted %.3f, %s",
          cell,
          auto.cost(),
          auto.predicted(),
          baseline
              .map(run -> String.format(Locale.ROOT, "%.3f times %s", overBaseline(), run.policy()))
              .orElse("no baseline can be 3% cheaper"));
    }
  }

  private CostGrid() {}

  /** Takes the arguments of a {@link GridRun}. */
  public static void main(String[] args) {
    GridRun.of(args, cells(), CostGrid::compare, Comparison::holds)
        .printWorst("against a baseline", Comparison::overBaseline)
        .printWorst("prediction", Comparison::predictionError)
        .exit();
  }

  public static List<CopiesComparison.Cell> cellsToCompare() {
    return List.copyOf(cells());
  }

  /** A close call, either way, is run again ten times as long, and that run counts. */
  static Comparison compare(CostCase cell, long seed) {
    BaselineSearch search = new BaselineSearch(cell);
    CostCase.Run auto = cell.run(CostCase.Policy.AUTO, MESSAGES, seed);
    List<CostCase.Policy> ranking = search.rank(auto.cost() / WORTH_A_RUN, TRIAL_MESSAGES, seed);
    Comparison comparison = new Comparison(cell, auto, search.best(ranking, MESSAGES, seed));
    if (comparison.overBaseline() < WORTH_A_RUN && comparison.predictionError() < 0.1) {
      return comparison;
    }
    return new Comparison(
        cell,
        cell.run(CostCase.Policy.AUTO, CLOSE_CALL_MESSAGES, seed),
        search.best(ranking, CLOSE_CALL_MESSAGES, seed));
  }

  private static List<CostCase> cells() {
    List<CostCase> cells = new ArrayList<>();
    for (Prices prices : List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)) {
      for (double[] loss : LOSS_AND_BURST) {
        for (int roundTripMs : new int[] {2, 20, 600}) {
          for (int perSecond : new int[] {1, 20, 200, 2000}) {
            cells.add(new CostCase(prices, loss[0], loss[1], roundTripMs, perSecond));
          }
        }
      }
    }
    return cells;
  }
}
