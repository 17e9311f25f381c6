package dev.tactus.bench.report;

import java.util.List;
import java.util.Map;

/** A bar for each median, from zero, and a line from the least run to the most. */
final class Bars {
  private static final int LEFT = 130;
  private static final int LENGTH = Svg.WIDTH - LEFT - 80;
  private static final int ROW = 20;

  private Bars() {}

  /** Draws each case to its own scale. */
  static String draw(String title, Figures figures, List<String> cases, double scale) {
    Svg svg = new Svg(title);
    int y = 36;
    for (String name : cases) {
      Map<String, Spread> systems = figures.of(name);
      double most = systems.values().stream().mapToDouble(Spread::most).max().orElse(0);
      y += ROW;
      svg.text(16, y, "start", Svg.INK, name);
      svg.line(16, y + 5, Svg.WIDTH - 16, y + 5, Svg.GRID);
      y += 4;
      for (Map.Entry<String, Spread> system : systems.entrySet()) {
        y += ROW;
        Spread length = system.getValue().times(most > 0 ? LENGTH / most : 0);
        svg.text(LEFT - 8, y, "end", Svg.INK, system.getKey());
        svg.box(LEFT, y - 11, length.median(), 14, Svg.colour(system.getKey()));
        svg.line(LEFT + length.least(), y - 4, LEFT + length.most(), y - 4, Svg.INK);
        String value = Numbers.text(system.getValue().median() * scale);
        svg.text(LEFT + length.most() + 6, y, "start", Svg.INK, value);
      }
      y += 8;
    }
    return svg.finish(y + 10);
  }
}
