package dev.tactus.sim.links;

import dev.tactus.sim.cost.CopiesComparison;
import dev.tactus.sim.cost.CostGrid;
import dev.tactus.sim.cost.GridRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * Compares coded repair with copies, over the cost grid and the grid of links. Each lossy link of
 * the latter is also run with bursts.
 */
public final class RepairGrid {
  private static final double BURST = 4;

  private RepairGrid() {}

  /** Takes the arguments of a {@link GridRun}. */
  public static void main(String[] args) {
    GridRun<CopiesComparison> run =
        GridRun.of(args, cells(), CopiesComparison::of, CopiesComparison::holds);
    double meanLog =
        run.results().stream().mapToDouble(each -> Math.log(each.overCopies())).average().orElse(0);
    System.out.printf(Locale.ROOT, "the geometric mean is %.3f%n", Math.exp(meanLog));
    run.printWorst("against copies", CopiesComparison::overCopies).exit();
  }

  private static List<CopiesComparison.Cell> cells() {
    List<CopiesComparison.Cell> cells = new ArrayList<>(CostGrid.cellsToCompare());
    for (LinkCase cell : LinkGrid.cells()) {
      cells.add(cell);
      if (cell.link().loss() > 0) {
        LinkSpec bursty = cell.link().withBurst(BURST);
        cells.add(new LinkCase(bursty, cell.load(), cell.messageBytes(), cell.prices()));
      }
    }
    return cells;
  }
}
