package dev.tactus.sim.links;

import dev.tactus.sim.cost.CopiesComparison;
import dev.tactus.sim.cost.CostGrid;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Compares coded repair with copies, over the cost grid and the grid of links. Each lossy link of
 * the latter is also run with bursts.
 */
public final class RepairGrid {
  private static final double BURST = 4;

  private RepairGrid() {}

  /**
   * Takes a pattern that picks cells by their description, a seed, and a step: 7 runs every seventh
   * of those. Exits 1 on a miss.
   */
  public static void main(String[] args) {
    Pattern wanted = Pattern.compile(args.length > 0 ? args[0] : "");
    long seed = args.length > 1 ? Long.parseLong(args[1]) : 1;
    int step = args.length > 2 ? Integer.parseInt(args[2]) : 1;
    List<CopiesComparison.Cell> cells = cells();
    cells.removeIf(cell -> !wanted.matcher(cell.toString()).find());
    List<CopiesComparison> comparisons = new ArrayList<>();
    for (int i = Math.floorMod(seed, step); i < cells.size(); i += step) {
      CopiesComparison comparison = CopiesComparison.of(cells.get(i), seed);
      comparisons.add(comparison);
      System.out.println((comparison.holds() ? "ok   " : "MISS ") + comparison);
    }
    long misses = comparisons.stream().filter(comparison -> !comparison.holds()).count();
    double meanLog =
        comparisons.stream().mapToDouble(each -> Math.log(each.overCopies())).average().orElse(0);
    System.out.printf(
        Locale.ROOT,
        "seed %d: %d of %d cells miss; the geometric mean is %.3f%n",
        seed,
        misses,
        comparisons.size(),
        Math.exp(meanLog));
    comparisons.stream()
        .max(Comparator.comparingDouble(CopiesComparison::overCopies))
        .ifPresent(worst -> System.out.println("worst: " + worst));
    System.exit(misses == 0 ? 0 : 1);
  }

  private static List<CopiesComparison.Cell> cells() {
    List<CopiesComparison.Cell> cells = new ArrayList<>(CostGrid.cellsToCompare());
    for (LinkCase cell : LinkGrid.sample(1, 0)) {
      cells.add(cell);
      if (cell.link().loss() > 0) {
        LinkSpec bursty = cell.link().withBurst(BURST);
        cells.add(new LinkCase(bursty, cell.load(), cell.messageBytes(), cell.prices()));
      }
    }
    return cells;
  }
}
