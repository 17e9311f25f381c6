package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import dev.tactus.cli.text.NumberText;
import dev.tactus.model.Expectation;
import dev.tactus.model.Protocol;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Which protocol wins at which prices. In units of c-send, each protocol's cost is a line in the
 * ratio of c-wait to c-send, and the winners are the lower envelope of those lines.
 *
 * @param inputs the link, the load and the prices
 */
record PriceRanges(AnalysisInputs inputs) implements Analysis {
  @Override
  public String key() {
    return "winners";
  }

  @Override
  public JsonNode toJson() {
    ArrayNode winners = PlanJson.object().arrayNode();
    for (Range range : ranges()) {
      winners
          .addObject()
          .put("protocol", range.protocol().label())
          .put("fromRatio", range.from())
          .set("toRatio", PlanJson.number(range.to()));
    }
    return winners;
  }

  @Override
  public List<ReportTable> tables() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("cheapest", "c-wait / c-send from", "to"));
    for (Range range : ranges()) {
      rows.add(
          List.of(
              range.protocol().label(), NumberText.of(range.from()), NumberText.of(range.to())));
    }
    List<String> notes = rows.size() > 1 ? List.of() : List.of("Every cost is infinite.");
    return List.of(new ReportTable("Which protocol wins at which prices", rows, notes));
  }

  List<Range> ranges() {
    List<CostLine> lines =
        Stream.of(Protocol.values())
            .map(protocol -> new CostLine(protocol, inputs.invocation(protocol).exact()))
            .filter(line -> Double.isFinite(line.sends() + line.waiting()))
            .toList();
    List<Range> ranges = new ArrayList<>();
    Optional<CostLine> winner =
        lines.stream()
            .min(
                Comparator.comparingDouble(CostLine::sends).thenComparingDouble(CostLine::waiting));
    double from = 0;
    while (winner.isPresent()) {
      CostLine line = winner.get();
      winner =
          lines.stream()
              .filter(other -> other.waiting() < line.waiting())
              .min(Comparator.comparingDouble(line::crossing));
      double to = winner.map(line::crossing).orElse(Double.POSITIVE_INFINITY);
      if (to > from) {
        ranges.add(new Range(line.protocol(), from, to));
        from = to;
      }
    }
    return ranges;
  }

  record Range(Protocol protocol, double from, double to) {}

  private record CostLine(Protocol protocol, double sends, double waiting) {
    /** Sends that differ only by rounding would give a slower protocol a sliver near 0. */
    private static final double ROUNDING = 1e-12;

    CostLine(Protocol protocol, Expectation exact) {
      this(protocol, exact.sends(), exact.waiting());
    }

    double crossing(CostLine quicker) {
      double moreSends = quicker.sends - sends;
      return moreSends <= ROUNDING * sends ? 0 : moreSends / (waiting - quicker.waiting);
    }
  }
}
