package dev.tactus.bench.report;

import dev.tactus.bench.systems.Systems;
import java.util.Locale;

/** A drawing with a title, on white so that it reads on any page. */
final class SvgCanvas {
  static final int WIDTH = 720;
  static final String TEXT = "#1f2328";
  static final String GRID = "#e3e6ea";
  static final String TACTUS = "#0b62c4";
  static final String COMPETITOR = "#b4560f";
  static final String BASELINE = "#8c959f";

  private final StringBuilder shapes = new StringBuilder();

  SvgCanvas(String title) {
    add("<title>%s</title>", escape(title));
    add("<rect width='100%%' height='100%%' fill='#fff'/>");
    add("<text x='16' y='26' font-size='15' font-weight='bold'>%s</text>", escape(title));
  }

  static String colour(String system) {
    return Systems.isTactus(system) ? TACTUS : Systems.isCompetitor(system) ? COMPETITOR : BASELINE;
  }

  /** Writes text. The anchor is {@code start}, {@code middle} or {@code end}. */
  void text(double x, double y, String anchor, String colour, String text) {
    add(
        "<text x='%.1f' y='%.1f' text-anchor='%s' fill='%s'>%s</text>",
        x, y, anchor, colour, escape(text));
  }

  void line(double x1, double y1, double x2, double y2, String colour) {
    add("<path d='M%.1f %.1fL%.1f %.1f' stroke='%s' stroke-width='1.3'/>", x1, y1, x2, y2, colour);
  }

  void box(double x, double y, double width, double height, String colour) {
    add(
        "<rect x='%.1f' y='%.1f' width='%.1f' height='%.1f' fill='%s'/>",
        x, y, width, height, colour);
  }

  void dot(double x, double y, String colour) {
    add("<circle cx='%.1f' cy='%.1f' r='4.5' fill='%s'/>", x, y, colour);
  }

  String finish(int height) {
    return String.format(
        Locale.ROOT,
        "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %1$d %2$d'"
            + " font-family='sans-serif' font-size='12' role='img'>\n%s</svg>\n",
        WIDTH,
        height,
        shapes);
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more dependency.
  private void add(String format, Object... values) {
    shapes.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  private static String escape(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;");
  }
}
