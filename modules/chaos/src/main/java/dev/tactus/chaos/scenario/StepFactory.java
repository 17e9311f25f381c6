package dev.tactus.chaos.scenario;

import static java.util.stream.Collectors.joining;

import dev.tactus.chaos.scenario.TimelineStep.Kind;
import dev.tactus.faults.Faults;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Makes and labels the steps of one span of time. */
record StepFactory(InterfaceNames names, Duration start, Duration end) {
  /** A set of links, and its label. */
  record LinkSet(Set<DirectedLink> links, String label) {}

  LinkSet oneWay(List<Integer> from, List<Integer> to) {
    return new LinkSet(
        names.interfaces().between(from, to), names.label(from) + " → " + names.label(to));
  }

  /** Returns the links, both ways, that join different groups of interfaces. */
  LinkSet across(List<List<Integer>> groups) {
    Set<DirectedLink> links = new LinkedHashSet<>();
    for (int i = 0; i < groups.size(); i++) {
      for (int j = 0; j < groups.size(); j++) {
        if (i != j) {
          links.addAll(names.interfaces().between(groups.get(i), groups.get(j)));
        }
      }
    }
    return new LinkSet(links, groups.stream().map(names::label).collect(joining(" ↔ ")));
  }

  TimelineStep link(LinkSet where, String faults, UnaryOperator<Faults> change) {
    String label = faults + " on " + where.label();
    return new TimelineStep(
        start, end, Kind.LINK, label, new TimelineStep.OnLinks(where.links(), change));
  }

  TimelineStep cut(Kind kind, LinkSet where) {
    TimelineStep.Fault fault = new TimelineStep.OnLinks(where.links(), UnaryOperator.identity());
    return new TimelineStep(start, end, kind, kind.key() + " " + where.label(), fault);
  }

  TimelineStep node(Kind kind, int node) {
    return new TimelineStep(
        start,
        end,
        kind,
        kind.key() + " " + names.nodes().names().get(node),
        new TimelineStep.OnNode(node));
  }
}
