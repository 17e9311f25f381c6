package dev.tactus.chaos.scenario;

import dev.tactus.chaos.scenario.StepFactory.LinkSet;
import dev.tactus.chaos.scenario.TimelineStep.Kind;
import dev.tactus.faults.internal.Units;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads the steps that a scenario lists. */
record TimelineReader(InterfaceNames names, Duration duration, Path folder) {
  static final int MAX_STEPS = 10_000;

  List<TimelineStep> read(YamlValue timeline) {
    List<YamlValue> items = timeline.items();
    if (items.size() > MAX_STEPS) {
      throw timeline.error("a timeline may have at most " + MAX_STEPS + " steps");
    }
    List<TimelineStep> steps = new ArrayList<>();
    for (YamlValue item : items) {
      TimelineStep step = step(new YamlValue("a step", item.node()));
      for (int i = 0; i < steps.size(); i++) {
        if (steps.get(i).conflictsWith(step)) {
          throw item.error(
              "'"
                  + step.label()
                  + "' overlaps '"
                  + steps.get(i).label()
                  + "' of line "
                  + items.get(i).line()
                  + "; end the earlier one sooner with 'for'");
        }
      }
      steps.add(step);
    }
    return steps;
  }

  private TimelineStep step(YamlValue item) {
    YamlValue.Fields fields =
        item.fields(
            "at",
            "for",
            "link",
            "cut",
            "partition",
            "kill",
            "pause",
            "restart",
            "from",
            "to",
            "between");
    List<Kind> kinds =
        Stream.of(Kind.values()).filter(k -> fields.get(k.key()).isPresent()).toList();
    if (kinds.size() != 1) {
      throw item.error("a step needs exactly one of link, cut, partition, kill, pause and restart");
    }
    Kind kind = kinds.get(0);
    YamlValue value = fields.require(kind.key());
    for (String key : kind == Kind.LINK ? List.<String>of() : List.of("from", "to", "between")) {
      if (fields.get(key).isPresent()) {
        throw fields.require(key).error("'" + key + "' goes beside link, or inside cut");
      }
    }
    StepFactory factory = stepFactory(fields, kind);
    return switch (kind) {
      case LINK -> {
        FaultOverlay change = FaultOverlay.read(value, folder);
        yield factory.link(linkSet(factory, fields), change.toString(), change);
      }
      case CUT -> factory.cut(kind, linkSet(factory, value.fields("from", "to", "between")));
      case PARTITION -> factory.cut(kind, partition(factory, value));
      case KILL, PAUSE, RESTART -> factory.node(kind, names.nodes().indexOf(value));
    };
  }

  /** Without {@code for}, a restart is over at once, and any other step lasts to the end. */
  private StepFactory stepFactory(YamlValue.Fields fields, Kind kind) {
    Duration start = fields.get("at").map(YamlValue::time).orElse(Duration.ZERO);
    if (start.compareTo(duration) >= 0) {
      throw fields
          .require("at")
          .error("the step starts after the scenario's " + Units.format(duration) + " are over");
    }
    Duration length =
        fields
            .get("for")
            .map(YamlValue::time)
            .orElse(kind == Kind.RESTART ? Duration.ZERO : duration);
    if (length.isZero() && kind != Kind.RESTART && kind != Kind.KILL) {
      throw fields.require("for").error("for must be above 0");
    }
    Duration end = start.plus(length);
    return new StepFactory(names, start, end.compareTo(duration) < 0 ? end : duration);
  }

  private LinkSet linkSet(StepFactory factory, YamlValue.Fields fields) {
    LinkSet where;
    if (fields.get("between").isEmpty()) {
      where =
          factory.oneWay(
              names.numbersOrAll(fields.get("from")), names.numbersOrAll(fields.get("to")));
    } else if (fields.get("from").isPresent() || fields.get("to").isPresent()) {
      throw fields.require("between").error("use either between, or from and to");
    } else {
      where = factory.across(groups(fields.require("between")));
    }
    if (where.links().isEmpty()) {
      throw fields.map().error("the step names no link: a link joins two different nodes");
    }
    return where;
  }

  /** The nodes and links that no group names form one more. */
  private LinkSet partition(StepFactory factory, YamlValue value) {
    List<List<Integer>> groups = new ArrayList<>(groups(value));
    List<Integer> rest = new ArrayList<>(names.interfaces().all());
    groups.forEach(rest::removeAll);
    if (!rest.isEmpty()) {
      groups.add(rest);
    }
    if (groups.size() < 2) {
      throw value.error("a partition needs two sides, as in [[a, b], [c]]");
    }
    return factory.across(groups);
  }

  private List<List<Integer>> groups(YamlValue value) {
    List<List<Integer>> groups = value.items().stream().map(names::numbersOf).toList();
    if (groups.stream().flatMap(List::stream).distinct().count()
        < groups.stream().mapToInt(List::size).sum()) {
      throw value.error("a node is on two sides");
    }
    return groups;
  }
}
