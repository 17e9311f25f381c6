package dev.tactus.chaos.scenario;

import dev.tactus.chaos.scenario.Scenario.Network;
import dev.tactus.faults.internal.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Reads a scenario, with what the command line puts in place of the file's own values.
 *
 * <p>A mistake gets an {@link IllegalArgumentException} with the file, the line and the cause.
 */
public record ScenarioFile(Path file, Optional<Network> network, Optional<Long> seed) {
  private static final Duration MAX_DURATION = Duration.ofDays(7);

  /** Reads and checks all of it, traces included. */
  public Scenario read() throws IOException {
    String text = TextFile.read(file, 1);
    try {
      return scenario(YamlValue.parse(text));
    } catch (IllegalArgumentException mistake) {
      throw new IllegalArgumentException(file + ": " + mistake.getMessage(), mistake);
    }
  }

  private Scenario scenario(YamlValue root) {
    YamlValue.Fields top =
        root.fields(
            "name",
            "description",
            "network",
            "seed",
            "duration",
            "drain",
            "nodes",
            "prices",
            "strategy",
            "store",
            "budget",
            "load",
            "timeline",
            "random",
            "expect");
    NodesReader nodes = new NodesReader(top);
    InterfaceNames names = nodes.interfaceNames();
    Duration duration = positiveDuration(top.require("duration"));
    long chosenSeed = seed.orElse(top.get("seed").map(YamlValue::integer).orElse(1L));
    TimelineReader timeline = new TimelineReader(names, duration, file.resolveSibling(""));
    List<TimelineStep> steps =
        new ArrayList<>(top.get("timeline").map(timeline::read).orElse(List.of()));
    top.get("random")
        .ifPresent(r -> new RandomTimeline(names, chosenSeed).addTo(steps, r, duration));
    steps.sort(Comparator.comparing(TimelineStep::start));
    return new Scenario(
        top.get("name").map(YamlValue::text).orElse(stem()),
        top.get("description").map(YamlValue::text).orElse(""),
        network.orElse(
            top.get("network").map(n -> n.choice(Network.values())).orElse(Network.PROXY)),
        chosenSeed,
        duration,
        top.get("drain").map(ScenarioFile::positiveDuration).orElse(Duration.ofMinutes(1)),
        nodes.members(),
        List.copyOf(steps),
        expectations(top.get("expect")));
  }

  /** Returns the file's name without its extension. */
  public String stem() {
    return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
  }

  private static Duration positiveDuration(YamlValue value) {
    Duration span = value.time();
    if (span.isZero() || span.compareTo(MAX_DURATION) > 0) {
      throw value.error(value.key() + " must be above 0, and at most 7 days");
    }
    return span;
  }

  private static Expectations expectations(Optional<YamlValue> expect) {
    Optional<YamlValue.Fields> fields =
        expect.map(e -> e.fields("min-delivered", "max-failed", "max-suspicions", "max-p99"));
    return new Expectations(
        count(fields, "min-delivered").orElse(1L),
        count(fields, "max-failed"),
        count(fields, "max-suspicions"),
        fields.flatMap(f -> f.get("max-p99")).map(YamlValue::time));
  }

  private static Optional<Long> count(Optional<YamlValue.Fields> fields, String key) {
    return fields.flatMap(f -> f.get(key)).map(YamlValue::count);
  }
}
