package dev.tactus.chaos.scenario;

import dev.tactus.chaos.scenario.Step.Kind;
import dev.tactus.chaos.scenario.Steps.Where;
import dev.tactus.faults.internal.Units;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Reads the steps that a scenario lists. */
record TimelineReader(Roster roster, Duration duration, Path folder) {
  static final int MAX_STEPS = 10_000;

  List<Step> read(Yaml timeline) {
    List<Yaml> items = timeline.items();
    if (items.size() > MAX_STEPS) {
      throw timeline.wrong("a timeline may have at most " + MAX_STEPS + " steps");
    }
    List<Step> steps = new ArrayList<>();
    for (Yaml item : items) {
      Step step = step(new Yaml("a step", item.node()));
      for (int i = 0; i < steps.size(); i++) {
        if (steps.get(i).clashes(step)) {
          throw item.wrong(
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

  private Step step(Yaml item) {
    Yaml.Fields fields =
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
      throw item.wrong("a step needs exactly one of link, cut, partition, kill, pause and restart");
    }
    Kind kind = kinds.get(0);
    Yaml value = fields.need(kind.key());
    for (String key : kind == Kind.LINK ? List.<String>of() : List.of("from", "to", "between")) {
      if (fields.get(key).isPresent()) {
        throw fields.need(key).wrong("'" + key + "' goes beside link, or inside cut");
      }
    }
    Steps span = span(fields, kind);
    return switch (kind) {
      case LINK -> {
        LinkChange change = LinkChange.read(value, folder);
        yield span.link(where(span, fields), change.toString(), change);
      }
      case CUT -> span.cut(kind, where(span, value.fields("from", "to", "between")));
      case PARTITION -> span.cut(kind, partition(span, value));
      case KILL, PAUSE, RESTART -> span.node(kind, roster.one(value));
    };
  }

  /** Without {@code for}, a restart is over at once, and any other step lasts to the end. */
  private Steps span(Yaml.Fields fields, Kind kind) {
    Duration start = fields.get("at").map(Yaml::time).orElse(Duration.ZERO);
    if (start.compareTo(duration) >= 0) {
      throw fields
          .need("at")
          .wrong("the step starts after the scenario's " + Units.format(duration) + " are over");
    }
    Duration length =
        fields.get("for").map(Yaml::time).orElse(kind == Kind.RESTART ? Duration.ZERO : duration);
    if (length.isZero() && kind != Kind.RESTART && kind != Kind.KILL) {
      throw fields.need("for").wrong("for must be above 0");
    }
    Duration end = start.plus(length);
    return new Steps(roster, start, end.compareTo(duration) < 0 ? end : duration);
  }

  private Where where(Steps span, Yaml.Fields fields) {
    Where where;
    if (fields.get("between").isEmpty()) {
      where = span.oneWay(roster.someOrAll(fields.get("from")), roster.someOrAll(fields.get("to")));
    } else if (fields.get("from").isPresent() || fields.get("to").isPresent()) {
      throw fields.need("between").wrong("use either between, or from and to");
    } else {
      where = span.across(groups(fields.need("between")));
    }
    if (where.links().isEmpty()) {
      throw fields.map().wrong("the step names no link: a link joins two different nodes");
    }
    return where;
  }

  /** The nodes that no group names form one more. */
  private Where partition(Steps span, Yaml value) {
    List<List<Integer>> groups = new ArrayList<>(groups(value));
    List<Integer> rest = new ArrayList<>(roster.all());
    groups.forEach(rest::removeAll);
    if (!rest.isEmpty()) {
      groups.add(rest);
    }
    if (groups.size() < 2) {
      throw value.wrong("a partition needs two sides, as in [[a, b], [c]]");
    }
    return span.across(groups);
  }

  private List<List<Integer>> groups(Yaml value) {
    List<List<Integer>> groups = value.items().stream().map(roster::some).toList();
    if (groups.stream().flatMap(List::stream).distinct().count()
        < groups.stream().mapToInt(List::size).sum()) {
      throw value.wrong("a node is on two sides");
    }
    return groups;
  }
}
