package dev.tactus.sim.links;

import dev.tactus.model.Prices;
import dev.tactus.sim.cost.GridRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Compares auto with the same stack without redundancy, and with its own prediction, over a grid of
 * links that have a rate and a queue.
 */
public final class LinkGrid {
  private static final double MAX_OVER_PLAIN = 1.05;
  private static final double MAX_PREDICTION_ERROR = 0.2;
  private static final int MESSAGES = 3000;
  private static final int CLOSE_CALL_MESSAGES = 30_000;

  /** Cells with more messages than this in a round trip are left out: they take too long. */
  private static final int MAX_IN_FLIGHT = 2500;

  /** Each rate in bit/s, with the size of its small and its large messages. */
  private static final int[][] RATES = {
    {4800, 64, 500}, {64_000, 100, 1000}, {2_000_000, 200, 4000}, {100_000_000, 1000, 20_000}
  };

  record Comparison(LinkCase cell, LinkCase.Run auto, LinkCase.Run plain) {
    double overPlain() {
      return auto.cost() / plain.cost();
    }

    double predictionError() {
      return Math.abs(auto.predicted() / auto.cost() - 1);
    }

    boolean holds() {
      return overPlain() <= MAX_OVER_PLAIN && predictionError() <= MAX_PREDICTION_ERROR;
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT,
          "%s: cost %.3f times plain, predicted %.2f times that; wait %.1f ms, %d dropped. %s",
          cell,
          overPlain(),
          auto.predicted() / auto.cost(),
          auto.reading().meanWaitMs(),
          auto.drops(),
          auto.reason());
    }
  }

  private LinkGrid() {}

  /** Takes the arguments of a {@link GridRun}. */
  public static void main(String[] args) {
    GridRun.of(args, cells(), LinkGrid::compare, Comparison::holds)
        .printWorst("against plain", Comparison::overPlain)
        .printWorst("prediction", Comparison::predictionError)
        .exit();
  }

  /** A close call, either way, is run again ten times as long, and that run counts. */
  static Comparison compare(LinkCase cell, long seed) {
    Comparison comparison = compare(cell, MESSAGES, seed);
    boolean clear = comparison.overPlain() < 1.03 && comparison.predictionError() < 0.17;
    return clear ? comparison : compare(cell, CLOSE_CALL_MESSAGES, seed);
  }

  private static Comparison compare(LinkCase cell, int messages, long seed) {
    return new Comparison(cell, cell.run(true, messages, seed), cell.run(false, messages, seed));
  }

  static List<LinkCase> cells() {
    List<LinkCase> cells = new ArrayList<>();
    for (int[] rate : RATES) {
      for (double roundTripMs : new double[] {2, 60, 600, 11_000}) {
        for (double loss : new double[] {0, 0.05}) {
          addCells(cells, LinkSpec.deep(rate[0], roundTripMs, loss), rate);
          addCells(cells, LinkSpec.shallow(rate[0], roundTripMs, loss), rate);
        }
      }
    }
    cells.removeIf(cell -> cell.perSecond() * cell.link().roundTripMs() / 1000 > MAX_IN_FLIGHT);
    return cells;
  }

  /** Small and large messages take turns, so that each link, load and preset meets both. */
  private static void addCells(List<LinkCase> cells, LinkSpec link, int[] rate) {
    for (double load : new double[] {0.1, 0.4, 0.9}) {
      for (Prices prices : List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)) {
        int turn = cells.size() + cells.size() / 18;
        cells.add(new LinkCase(link, load, rate[1 + turn % 2], prices));
      }
    }
  }
}
