package dev.tactus.cli.plan;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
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
 * @param question what was asked
 */
record PriceBands(Question question) implements Finding {
  @Override
  public String key() {
    return "winners";
  }

  @Override
  public JsonNode toJson() {
    ArrayNode winners = Json.object().arrayNode();
    for (Band band : bands()) {
      winners
          .addObject()
          .put("protocol", band.protocol().label())
          .put("fromRatio", band.from())
          .set("toRatio", Json.number(band.to()));
    }
    return winners;
  }

  @Override
  public List<Section> sections() {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("cheapest", "c-wait / c-send from", "to"));
    for (Band band : bands()) {
      rows.add(List.of(band.protocol().label(), Figures.of(band.from()), Figures.of(band.to())));
    }
    List<String> notes = rows.size() > 1 ? List.of() : List.of("Every cost is infinite.");
    return List.of(new Section("Which protocol wins at which prices", rows, notes));
  }

  List<Band> bands() {
    List<Line> lines =
        Stream.of(Protocol.values())
            .map(protocol -> new Line(protocol, question.invocation(protocol).exact()))
            .filter(line -> Double.isFinite(line.sends() + line.waiting()))
            .toList();
    List<Band> bands = new ArrayList<>();
    Optional<Line> winner =
        lines.stream()
            .min(Comparator.comparingDouble(Line::sends).thenComparingDouble(Line::waiting));
    double from = 0;
    while (winner.isPresent()) {
      Line line = winner.get();
      winner =
          lines.stream()
              .filter(other -> other.waiting() < line.waiting())
              .min(Comparator.comparingDouble(line::crossing));
      double to = winner.map(line::crossing).orElse(Double.POSITIVE_INFINITY);
      if (to > from) {
        bands.add(new Band(line.protocol(), from, to));
        from = to;
      }
    }
    return bands;
  }

  record Band(Protocol protocol, double from, double to) {}

  private record Line(Protocol protocol, double sends, double waiting) {
    /** Sends that differ only by rounding would give a slower protocol a sliver near 0. */
    private static final double ROUNDING = 1e-12;

    Line(Protocol protocol, Expectation exact) {
      this(protocol, exact.sends(), exact.waiting());
    }

    double crossing(Line quicker) {
      double moreSends = quicker.sends - sends;
      return moreSends <= ROUNDING * sends ? 0 : moreSends / (waiting - quicker.waiting);
    }
  }
}
