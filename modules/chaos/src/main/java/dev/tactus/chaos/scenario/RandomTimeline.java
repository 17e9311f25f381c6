package dev.tactus.chaos.scenario;

import static dev.tactus.chaos.scenario.TimelineReader.MAX_STEPS;

import dev.tactus.chaos.scenario.Step.Kind;
import dev.tactus.chaos.scenario.Steps.Where;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Draws steps from a seed. {@link Random} is specified, so every JVM draws the same. */
final class RandomTimeline {

  private final Roster roster;
  private final Random random;

  /** What can be drawn. */
  private enum Draw {
    LOSS,
    BURST,
    DELAY,
    BOTTLENECK,
    MTU,
    DUPLICATE,
    REORDER,
    CORRUPT,
    CUT,
    PARTITION,
    KILL,
    PAUSE,
    RESTART
  }

  RandomTimeline(Roster roster, long seed) {
    this.roster = roster;
    random = new Random(seed);
  }

  /** Adds to the listed steps, but never a second one on a node that is already away. */
  void addTo(List<Step> steps, Yaml settings, Duration duration) {
    Yaml.Fields fields = settings.fields("every", "longest", "faults");
    long everyMs = fields.get("every").map(Yaml::time).orElse(Duration.ofSeconds(5)).toMillis();
    long longestMs =
        fields.get("longest").map(Yaml::time).orElse(Duration.ofSeconds(15)).toMillis();
    List<Draw> draws =
        fields
            .get("faults")
            .map(list -> list.items().stream().map(item -> item.choice(Draw.values())).toList())
            .orElse(List.of(Draw.values()));
    if (everyMs == 0 || longestMs == 0 || draws.isEmpty()) {
      throw settings.wrong("random needs a fault to draw, and times of 1ms or more");
    }
    if (duration.toMillis() / everyMs > MAX_STEPS) {
      throw settings.wrong("random may draw at most " + MAX_STEPS + " steps; raise 'every'");
    }
    for (long atMs = upTo(everyMs); atMs < duration.toMillis(); atMs += upTo(2 * everyMs)) {
      long endMs = Math.min(atMs + upTo(longestMs), duration.toMillis());
      Steps span = new Steps(roster, Duration.ofMillis(atMs), Duration.ofMillis(endMs));
      Step step = step(draws.get(random.nextInt(draws.size())), span);
      if (steps.stream().noneMatch(step::clashes)) {
        steps.add(step);
      }
    }
  }

  private Step step(Draw draw, Steps span) {
    List<Integer> nodes = new ArrayList<>(roster.all());
    Collections.shuffle(nodes, random);
    int split = between(1, nodes.size() - 1);
    List<Integer> one = nodes.subList(0, split).stream().sorted().toList();
    List<Integer> other = nodes.subList(split, nodes.size()).stream().sorted().toList();
    Where bothWays = span.across(List.of(one, other));
    Where where = random.nextBoolean() ? bothWays : span.oneWay(one, other);
    return switch (draw) {
      case LOSS -> link(span, where, "loss=" + between(1, 40) + "%");
      case BURST -> link(span, where, "loss=" + between(2, 20) + "%,burst=" + between(3, 20));
      case DELAY ->
          link(span, where, "delay=" + between(20, 400) + "ms,jitter=" + between(0, 20) + "ms");
      case BOTTLENECK -> link(span, where, "rate=" + (64 << between(0, 5)) + "kbit");
      case MTU -> link(span, where, "mtu=" + between(1_200, 1_400));
      case DUPLICATE -> link(span, where, "duplicate=" + between(5, 50) + "%");
      case REORDER -> link(span, where, "reorder=" + between(5, 100) + "ms");
      case CORRUPT -> link(span, where, "corrupt=" + between(1, 20) + "%");
      case CUT -> span.cut(Kind.CUT, span.oneWay(one, other));
      case PARTITION -> span.cut(Kind.PARTITION, bothWays);
      case KILL -> span.node(Kind.KILL, nodes.get(0));
      case PAUSE -> span.node(Kind.PAUSE, nodes.get(0));
      case RESTART -> span.node(Kind.RESTART, nodes.get(0));
    };
  }

  private static Step link(Steps span, Where where, String faults) {
    return span.link(where, faults, LinkChange.of(faults));
  }

  private int between(int least, int most) {
    return least + random.nextInt(most - least + 1);
  }

  private long upTo(long most) {
    return 1 + (long) (random.nextDouble() * (double) most);
  }
}
