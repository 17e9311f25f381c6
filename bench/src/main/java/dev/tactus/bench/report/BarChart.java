package dev.tactus.bench.report;

import java.util.List;
import java.util.Map;

/** A bar for each median, from zero, and a line from the least run to the most. */
final class BarChart {
  private static final int LEFT = 130;
  private static final int LENGTH = SvgCanvas.WIDTH - LEFT - 80;
  private static final int ROW = 20;

  private BarChart() {}

  /** Draws each case to its own scale. */
  static String draw(String title, BenchResults results, List<String> cases, double scale) {
    SvgCanvas svg = new SvgCanvas(title);
    int y = 36;
    for (String name : cases) {
      Map<String, MedianRange> systems = results.of(name);
      double most = systems.values().stream().mapToDouble(MedianRange::max).max().orElse(0);
      y += ROW;
      svg.text(16, y, "start", SvgCanvas.TEXT, name);
      svg.line(16, y + 5, SvgCanvas.WIDTH - 16, y + 5, SvgCanvas.GRID);
      y += 4;
      for (Map.Entry<String, MedianRange> system : systems.entrySet()) {
        y += ROW;
        MedianRange length = system.getValue().times(most > 0 ? LENGTH / most : 0);
        svg.text(LEFT - 8, y, "end", SvgCanvas.TEXT, system.getKey());
        svg.box(LEFT, y - 11, length.median(), 14, SvgCanvas.colour(system.getKey()));
        svg.line(LEFT + length.min(), y - 4, LEFT + length.max(), y - 4, SvgCanvas.TEXT);
        String value = ResultFormat.text(system.getValue().median() * scale);
        svg.text(LEFT + length.max() + 6, y, "start", SvgCanvas.TEXT, value);
      }
      y += 8;
    }
    return svg.finish(y + 10);
  }
}
