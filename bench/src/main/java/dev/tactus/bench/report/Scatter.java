package dev.tactus.bench.report;

import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A curve for Tactus and a point for each peer, on logarithmic axes. */
public final class Scatter {
  private static final int HEIGHT = 460;
  private static final int LEFT = 60;
  private static final int RIGHT = Svg.WIDTH - 24;
  private static final int TOP = 64;
  private static final int BOTTOM = HEIGHT - 50;
  private static final double LETTER = 6.8;
  private static final double LINE = 13;
  private static final double STEP = 9;

  /** A labelled place on the plot. Both values are above zero. */
  public record Point(String label, double x, double y) {}

  private record Axis(double least, double most, double from, double to) {
    static Axis around(List<Point> points, ToDoubleFunction<Point> value, double from, double to) {
      var range = points.stream().mapToDouble(value).summaryStatistics();
      return new Axis(range.getMin() / 1.6, range.getMax() * 1.6, from, to);
    }

    double place(double value) {
      return from + (to - from) * Math.log(value / least) / Math.log(most / least);
    }

    List<Double> ticks() {
      List<Double> ticks = new ArrayList<>();
      for (int power = (int) Math.floor(Math.log10(least)); power <= Math.log10(most); power++) {
        for (int step : new int[] {1, 2, 5}) {
          ticks.add(step * Math.pow(10, power));
        }
      }
      return ticks.stream().filter(tick -> tick >= least && tick <= most).toList();
    }
  }

  private final List<Point> curve;
  private final List<Point> others;
  private final Axis across;
  private final Axis up;

  /** Takes at least one point. Those of the curve are joined in their order. */
  public Scatter(List<Point> curve, List<Point> others) {
    this.curve = curve;
    this.others = others;
    List<Point> all = Stream.concat(curve.stream(), others.stream()).toList();
    across = Axis.around(all, Point::x, LEFT, RIGHT);
    up = Axis.around(all, Point::y, BOTTOM, TOP);
  }

  public String draw(String title, String acrossName, String upName, String curveName) {
    Svg svg = new Svg(title);
    for (double tick : across.ticks()) {
      svg.line(across.place(tick), TOP, across.place(tick), BOTTOM, Svg.GRID);
      svg.text(across.place(tick), BOTTOM + 16, "middle", Svg.INK, Numbers.text(tick));
    }
    for (double tick : up.ticks()) {
      svg.line(LEFT, up.place(tick), RIGHT, up.place(tick), Svg.GRID);
      svg.text(LEFT - 6, up.place(tick) + 4, "end", Svg.INK, Numbers.text(tick));
    }
    svg.text((LEFT + RIGHT) / 2.0, BOTTOM + 36, "middle", Svg.INK, acrossName);
    svg.text(16, TOP - 12, "start", Svg.INK, upName);
    svg.text(RIGHT, TOP - 12, "end", Svg.OURS, curveName);
    segments().forEach(s -> svg.line(s.getX1(), s.getY1(), s.getX2(), s.getY2(), Svg.OURS));
    List<Rectangle2D> taken = new ArrayList<>();
    curve.forEach(point -> taken.add(dot(svg, point, Svg.OURS)));
    others.forEach(point -> taken.add(dot(svg, point, Svg.RIVAL)));
    others.forEach(point -> taken.add(label(svg, point, Svg.RIVAL, taken)));
    curve.forEach(point -> taken.add(label(svg, point, Svg.OURS, taken)));
    return svg.finish(HEIGHT);
  }

  private List<Line2D> segments() {
    List<Line2D> segments = new ArrayList<>();
    for (int i = 1; i < curve.size(); i++) {
      Point from = curve.get(i - 1);
      Point to = curve.get(i);
      segments.add(
          new Line2D.Double(
              across.place(from.x), up.place(from.y), across.place(to.x), up.place(to.y)));
    }
    return segments;
  }

  private Rectangle2D dot(Svg svg, Point point, String colour) {
    svg.dot(across.place(point.x), up.place(point.y), colour);
    return new Rectangle2D.Double(across.place(point.x) - 5, up.place(point.y) - 5, 10, 10);
  }

  /** Writes the label in the nearest free place, which there is since the search moves outward. */
  private Rectangle2D label(Svg svg, Point point, String colour, List<Rectangle2D> taken) {
    double x = across.place(point.x);
    double y = up.place(point.y);
    double width = point.label.length() * LETTER;
    for (int attempt = 0; ; attempt++) {
      int distance = attempt / 4;
      boolean right = attempt % 2 == 0;
      double middle = y + distance * STEP * (attempt % 4 < 2 ? -1 : 1);
      double edge = right ? x + 8 : x - 8;
      Rectangle2D box =
          new Rectangle2D.Double(right ? edge : edge - width, middle - LINE / 2, width, LINE);
      boolean free =
          taken.stream().noneMatch(box::intersects)
              && segments().stream().noneMatch(box::intersectsLine);
      if (free && box.getMaxX() < Svg.WIDTH) {
        svg.text(edge, middle + 4, right ? "start" : "end", colour, point.label);
        if (distance > 1) {
          svg.line(x, y, edge, middle, Svg.LIMIT);
        }
        return box;
      }
    }
  }
}
