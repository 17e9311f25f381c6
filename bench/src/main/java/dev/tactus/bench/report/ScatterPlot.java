package dev.tactus.bench.report;

import java.awt.geom.Line2D;
import java.awt.geom.Rectangle2D;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** A curve for Tactus and a point for each competitor, on logarithmic axes. */
public final class ScatterPlot {
  private static final int HEIGHT = 460;
  private static final int LEFT = 60;
  private static final int RIGHT = SvgCanvas.WIDTH - 24;
  private static final int TOP = 64;
  private static final int BOTTOM = HEIGHT - 50;
  private static final double LETTER = 6.8;
  private static final double LINE = 13;
  private static final double STEP = 9;

  /** A labelled place on the plot. Both values are above zero. */
  public record Point(String label, double x, double y) {}

  private record Axis(double min, double max, double from, double to) {
    static Axis around(List<Point> points, ToDoubleFunction<Point> value, double from, double to) {
      var range = points.stream().mapToDouble(value).summaryStatistics();
      return new Axis(range.getMin() / 1.6, range.getMax() * 1.6, from, to);
    }

    double place(double value) {
      return from + (to - from) * Math.log(value / min) / Math.log(max / min);
    }

    List<Double> ticks() {
      List<Double> ticks = new ArrayList<>();
      for (int power = (int) Math.floor(Math.log10(min)); power <= Math.log10(max); power++) {
        for (int step : new int[] {1, 2, 5}) {
          ticks.add(step * Math.pow(10, power));
        }
      }
      return ticks.stream().filter(tick -> tick >= min && tick <= max).toList();
    }
  }

  private final List<Point> curve;
  private final List<Point> others;
  private final Axis xAxis;
  private final Axis yAxis;

  /** Takes at least one point. Those of the curve are joined in their order. */
  public ScatterPlot(List<Point> curve, List<Point> others) {
    this.curve = curve;
    this.others = others;
    List<Point> all = Stream.concat(curve.stream(), others.stream()).toList();
    xAxis = Axis.around(all, Point::x, LEFT, RIGHT);
    yAxis = Axis.around(all, Point::y, BOTTOM, TOP);
  }

  public String draw(String title, String xLabel, String yLabel, String curveName) {
    SvgCanvas svg = new SvgCanvas(title);
    for (double tick : xAxis.ticks()) {
      svg.line(xAxis.place(tick), TOP, xAxis.place(tick), BOTTOM, SvgCanvas.GRID);
      svg.text(xAxis.place(tick), BOTTOM + 16, "middle", SvgCanvas.TEXT, ResultFormat.text(tick));
    }
    for (double tick : yAxis.ticks()) {
      svg.line(LEFT, yAxis.place(tick), RIGHT, yAxis.place(tick), SvgCanvas.GRID);
      svg.text(LEFT - 6, yAxis.place(tick) + 4, "end", SvgCanvas.TEXT, ResultFormat.text(tick));
    }
    svg.text((LEFT + RIGHT) / 2.0, BOTTOM + 36, "middle", SvgCanvas.TEXT, xLabel);
    svg.text(16, TOP - 12, "start", SvgCanvas.TEXT, yLabel);
    svg.text(RIGHT, TOP - 12, "end", SvgCanvas.TACTUS, curveName);
    segments().forEach(s -> svg.line(s.getX1(), s.getY1(), s.getX2(), s.getY2(), SvgCanvas.TACTUS));
    List<Rectangle2D> taken = new ArrayList<>();
    curve.forEach(point -> taken.add(dot(svg, point, SvgCanvas.TACTUS)));
    others.forEach(point -> taken.add(dot(svg, point, SvgCanvas.COMPETITOR)));
    others.forEach(point -> taken.add(label(svg, point, SvgCanvas.COMPETITOR, taken)));
    curve.forEach(point -> taken.add(label(svg, point, SvgCanvas.TACTUS, taken)));
    return svg.finish(HEIGHT);
  }

  private List<Line2D> segments() {
    List<Line2D> segments = new ArrayList<>();
    for (int i = 1; i < curve.size(); i++) {
      Point from = curve.get(i - 1);
      Point to = curve.get(i);
      segments.add(
          new Line2D.Double(
              xAxis.place(from.x), yAxis.place(from.y), xAxis.place(to.x), yAxis.place(to.y)));
    }
    return segments;
  }

  private Rectangle2D dot(SvgCanvas svg, Point point, String colour) {
    svg.dot(xAxis.place(point.x), yAxis.place(point.y), colour);
    return new Rectangle2D.Double(xAxis.place(point.x) - 5, yAxis.place(point.y) - 5, 10, 10);
  }

  /** Writes the label in the nearest free place, which there is since the search moves outward. */
  private Rectangle2D label(SvgCanvas svg, Point point, String colour, List<Rectangle2D> taken) {
    double x = xAxis.place(point.x);
    double y = yAxis.place(point.y);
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
      if (free && box.getMaxX() < SvgCanvas.WIDTH) {
        svg.text(edge, middle + 4, right ? "start" : "end", colour, point.label);
        if (distance > 1) {
          svg.line(x, y, edge, middle, SvgCanvas.BASELINE);
        }
        return box;
      }
    }
  }
}
