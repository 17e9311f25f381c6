package dev.tactus.sim.cost;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;

/** One run of a grid from the command line. It prints a line for each cell, and then the misses. */
public record GridRun<R>(List<R> results, long misses) {
  /**
   * Takes a pattern that picks cells by their description, a seed, and a step: 7 runs every seventh
   * of those.
   */
  public static <C, R> GridRun<R> of(
      String[] args, List<C> cells, BiFunction<C, Long, R> compare, Predicate<R> holds) {
    Pattern wanted = Pattern.compile(args.length > 0 ? args[0] : "");
    long seed = args.length > 1 ? Long.parseLong(args[1]) : 1;
    int step = args.length > 2 ? Integer.parseInt(args[2]) : 1;
    List<C> picked = cells.stream().filter(cell -> wanted.matcher(cell.toString()).find()).toList();
    List<R> results = new ArrayList<>();
    for (C cell : sample(picked, step, seed)) {
      R result = compare.apply(cell, seed);
      results.add(result);
      System.out.println((holds.test(result) ? "ok   " : "MISS ") + result);
    }
    long misses = results.stream().filter(holds.negate()).count();
    System.out.println("seed " + seed + ": " + misses + " of " + results.size() + " cells miss");
    return new GridRun<>(results, misses);
  }

  /** Returns one cell in each step of so many; the seed picks the first. */
  public static <C> List<C> sample(List<C> cells, int step, long seed) {
    List<C> sample = new ArrayList<>();
    for (int i = Math.floorMod(seed, step); i < cells.size(); i += step) {
      sample.add(cells.get(i));
    }
    return sample;
  }

  public GridRun<R> printWorst(String what, ToDoubleFunction<R> badness) {
    results.stream()
        .max(Comparator.comparingDouble(badness))
        .ifPresent(worst -> System.out.println("worst " + what + ": " + worst));
    return this;
  }

  /** Exits 1 on a miss. */
  public void exit() {
    System.exit(misses == 0 ? 0 : 1);
  }
}
