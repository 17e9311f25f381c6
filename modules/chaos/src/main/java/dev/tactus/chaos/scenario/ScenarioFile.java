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
  private static final Duration LONGEST = Duration.ofDays(7);

  /** Reads and checks all of it, traces included. */
  public Scenario read() throws IOException {
    String text = TextFile.read(file, 1);
    try {
      return scenario(Yaml.parse(text));
    } catch (IllegalArgumentException mistake) {
      throw new IllegalArgumentException(file + ": " + mistake.getMessage(), mistake);
    }
  }

  private Scenario scenario(Yaml root) {
    Yaml.Fields top =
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
            "load",
            "timeline",
            "random",
            "expect");
    NodesReader nodes = new NodesReader(top);
    Duration duration = span(top.need("duration"));
    long chosenSeed = seed.orElse(top.get("seed").map(Yaml::whole).orElse(1L));
    TimelineReader timeline = new TimelineReader(nodes.roster(), duration, file.resolveSibling(""));
    List<Step> steps = new ArrayList<>(top.get("timeline").map(timeline::read).orElse(List.of()));
    top.get("random")
        .ifPresent(r -> new RandomTimeline(nodes.roster(), chosenSeed).addTo(steps, r, duration));
    steps.sort(Comparator.comparing(Step::start));
    return new Scenario(
        top.get("name").map(Yaml::text).orElse(stem()),
        top.get("description").map(Yaml::text).orElse(""),
        network.orElse(
            top.get("network").map(n -> n.choice(Network.values())).orElse(Network.PROXY)),
        chosenSeed,
        duration,
        top.get("drain").map(ScenarioFile::span).orElse(Duration.ofMinutes(1)),
        nodes.members(),
        List.copyOf(steps),
        expectations(top.get("expect")));
  }

  /** Returns the file's name without its extension. */
  public String stem() {
    return String.valueOf(file.getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
  }

  private static Duration span(Yaml value) {
    Duration span = value.time();
    if (span.isZero() || span.compareTo(LONGEST) > 0) {
      throw value.wrong(value.key() + " must be above 0, and at most 7 days");
    }
    return span;
  }

  private static Expectations expectations(Optional<Yaml> expect) {
    Optional<Yaml.Fields> fields =
        expect.map(e -> e.fields("min-delivered", "max-failed", "max-suspicions", "max-p99"));
    return new Expectations(
        count(fields, "min-delivered").orElse(1L),
        count(fields, "max-failed"),
        count(fields, "max-suspicions"),
        fields.flatMap(f -> f.get("max-p99")).map(Yaml::time));
  }

  private static Optional<Long> count(Optional<Yaml.Fields> fields, String key) {
    return fields.flatMap(f -> f.get(key)).map(Yaml::count);
  }
}
