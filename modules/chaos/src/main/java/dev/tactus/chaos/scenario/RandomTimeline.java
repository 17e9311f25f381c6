package dev.tactus.chaos.scenario;

import static dev.tactus.chaos.scenario.TimelineReader.MAX_STEPS;

import dev.tactus.chaos.scenario.StepFactory.LinkSet;
import dev.tactus.chaos.scenario.TimelineStep.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Draws steps from a seed. {@link Random} is specified, so every JVM draws the same. */
final class RandomTimeline {

  private final InterfaceNames names;
  private final Random random;

  /** What can be drawn. */
  private enum FaultKind {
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

  RandomTimeline(InterfaceNames names, long seed) {
    this.names = names;
    random = new Random(seed);
  }

  /** Adds to the listed steps, but never a second one on a node that is already down or paused. */
  void addTo(List<TimelineStep> steps, YamlValue settings, Duration duration) {
    YamlValue.Fields fields = settings.fields("every", "longest", "faults");
    long everyMs =
        fields.get("every").map(YamlValue::time).orElse(Duration.ofSeconds(5)).toMillis();
    long longestMs =
        fields.get("longest").map(YamlValue::time).orElse(Duration.ofSeconds(15)).toMillis();
    List<FaultKind> kinds =
        fields
            .get("faults")
            .map(
                list -> list.items().stream().map(item -> item.choice(FaultKind.values())).toList())
            .orElse(List.of(FaultKind.values()));
    if (everyMs == 0 || longestMs == 0 || kinds.isEmpty()) {
      throw settings.error("random needs a fault to draw, and times of 1ms or more");
    }
    if (duration.toMillis() / everyMs > MAX_STEPS) {
      throw settings.error("random may draw at most " + MAX_STEPS + " steps; raise 'every'");
    }
    for (long atMs = upTo(everyMs); atMs < duration.toMillis(); atMs += upTo(2 * everyMs)) {
      long endMs = Math.min(atMs + upTo(longestMs), duration.toMillis());
      StepFactory factory =
          new StepFactory(names, Duration.ofMillis(atMs), Duration.ofMillis(endMs));
      TimelineStep step = step(kinds.get(random.nextInt(kinds.size())), factory);
      if (steps.stream().noneMatch(step::conflictsWith)) {
        steps.add(step);
      }
    }
  }

  private TimelineStep step(FaultKind kind, StepFactory factory) {
    List<Integer> nodes = new ArrayList<>(names.nodes().all());
    Collections.shuffle(nodes, random);
    int split = between(1, nodes.size() - 1);
    List<Integer> one = interfacesOf(nodes.subList(0, split));
    List<Integer> other = interfacesOf(nodes.subList(split, nodes.size()));
    LinkSet bothWays = factory.across(List.of(one, other));
    LinkSet where = random.nextBoolean() ? bothWays : factory.oneWay(one, other);
    return switch (kind) {
      case LOSS -> link(factory, where, "loss=" + between(1, 40) + "%");
      case BURST -> link(factory, where, "loss=" + between(2, 20) + "%,burst=" + between(3, 20));
      case DELAY ->
          link(factory, where, "delay=" + between(20, 400) + "ms,jitter=" + between(0, 20) + "ms");
      case BOTTLENECK -> link(factory, where, "rate=" + (64 << between(0, 5)) + "kbit");
      case MTU -> link(factory, where, "mtu=" + between(1_200, 1_400));
      case DUPLICATE -> link(factory, where, "duplicate=" + between(5, 50) + "%");
      case REORDER -> link(factory, where, "reorder=" + between(5, 100) + "ms");
      case CORRUPT -> link(factory, where, "corrupt=" + between(1, 20) + "%");
      case CUT -> factory.cut(Kind.CUT, factory.oneWay(one, other));
      case PARTITION -> factory.cut(Kind.PARTITION, bothWays);
      case KILL -> factory.node(Kind.KILL, nodes.get(0));
      case PAUSE -> factory.node(Kind.PAUSE, nodes.get(0));
      case RESTART -> factory.node(Kind.RESTART, nodes.get(0));
    };
  }

  /** Of a node with several links, half the draws hit only one. Other nodes take no draw. */
  private List<Integer> interfacesOf(List<Integer> nodes) {
    List<Integer> drawn = new ArrayList<>();
    for (int node : nodes.stream().sorted().toList()) {
      List<Integer> own = names.interfaces().of(node);
      boolean onlyOne = own.size() > 1 && random.nextBoolean();
      drawn.addAll(onlyOne ? List.of(own.get(random.nextInt(own.size()))) : own);
    }
    return drawn;
  }

  private static TimelineStep link(StepFactory factory, LinkSet where, String faults) {
    return factory.link(where, faults, FaultOverlay.of(faults));
  }

  private int between(int least, int most) {
    return least + random.nextInt(most - least + 1);
  }

  private long upTo(long most) {
    return 1 + (long) (random.nextDouble() * (double) most);
  }
}
