package dev.tactus.sim.cost;

import dev.tactus.model.Prices;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Compares auto with its best rival, and with its own prediction, over a grid of links and loads.
 */
public final class Grid {
  static final double MOST_OVER_RIVAL = 1.05;
  static final double MOST_PREDICTION_ERROR = 0.15;

  private static final int TRIAL_MESSAGES = 1000;
  private static final int MESSAGES = 6000;
  private static final int CLOSE_CALL_MESSAGES = 60_000;

  /** A rival that cannot beat auto by this factor is not run. */
  private static final double WORTH_A_RUN = 1.03;

  private static final double[][] LOSS_AND_BURST = {
    {0, 1}, {0.01, 1}, {0.05, 1}, {0.3, 1}, {0.05, 4}, {0.3, 4}
  };

  /** Auto's run in a cell, and its best rival's if any could come near. */
  record Verdict(Cell cell, Cell.Run auto, Optional<Cell.Run> rival) {
    double overRival() {
      return rival.map(run -> auto.cost() / run.cost()).orElse(0.0);
    }

    double predictionError() {
      return Math.abs(auto.predicted() / auto.cost() - 1);
    }

    boolean holds() {
      return overRival() <= MOST_OVER_RIVAL && predictionError() <= MOST_PREDICTION_ERROR;
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%s: cost %.3f, predicted %.3f, %s",
          cell,
          auto.cost(),
          auto.predicted(),
          rival
              .map(run -> String.format(Locale.ROOT, "%.3f times %s", overRival(), run.way()))
              .orElse("no rival can be 3% cheaper"));
    }
  }

  private Grid() {}

  /** Takes a pattern that picks cells by their description, and a seed. Exits 1 on a miss. */
  public static void main(String[] args) {
    Pattern wanted = Pattern.compile(args.length > 0 ? args[0] : "");
    long seed = args.length > 1 ? Long.parseLong(args[1]) : 1;
    List<Verdict> verdicts = new ArrayList<>();
    for (Cell cell : cells()) {
      if (wanted.matcher(cell.toString()).find()) {
        Verdict verdict = judge(cell, seed);
        verdicts.add(verdict);
        System.out.println((verdict.holds() ? "ok   " : "MISS ") + verdict);
      }
    }
    long misses = verdicts.stream().filter(verdict -> !verdict.holds()).count();
    System.out.println("seed " + seed + ": " + misses + " of " + verdicts.size() + " cells miss");
    verdicts.stream()
        .max(Comparator.comparingDouble(Verdict::overRival))
        .ifPresent(worst -> System.out.println("worst against a rival: " + worst));
    verdicts.stream()
        .max(Comparator.comparingDouble(Verdict::predictionError))
        .ifPresent(worst -> System.out.println("worst prediction: " + worst));
    System.exit(misses == 0 ? 0 : 1);
  }

  /** A close call, either way, is run again ten times as long, and that run counts. */
  static Verdict judge(Cell cell, long seed) {
    Hindsight hindsight = new Hindsight(cell);
    Cell.Run auto = cell.run(Cell.Way.AUTO, MESSAGES, seed);
    List<Cell.Way> ranking = hindsight.rank(auto.cost() / WORTH_A_RUN, TRIAL_MESSAGES, seed);
    Verdict verdict = new Verdict(cell, auto, hindsight.best(ranking, MESSAGES, seed));
    if (verdict.overRival() < WORTH_A_RUN && verdict.predictionError() < 0.1) {
      return verdict;
    }
    return new Verdict(
        cell,
        cell.run(Cell.Way.AUTO, CLOSE_CALL_MESSAGES, seed),
        hindsight.best(ranking, CLOSE_CALL_MESSAGES, seed));
  }

  private static List<Cell> cells() {
    List<Cell> cells = new ArrayList<>();
    for (Prices prices : List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)) {
      for (double[] loss : LOSS_AND_BURST) {
        for (int roundTripMs : new int[] {2, 20, 600}) {
          for (int perSecond : new int[] {1, 20, 200, 2000}) {
            cells.add(new Cell(prices, loss[0], loss[1], roundTripMs, perSecond));
          }
        }
      }
    }
    return cells;
  }
}
