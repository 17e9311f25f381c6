package dev.tactus.chaos.scenario;

import static java.util.stream.Collectors.joining;

import dev.tactus.chaos.scenario.Step.Kind;
import dev.tactus.faults.Faults;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Makes and labels the steps of one span of time. */
record Steps(Roster roster, Duration start, Duration end) {
  /** Some links, and how to say which. */
  record Where(Set<Link> links, String label) {}

  Where oneWay(List<Integer> from, List<Integer> to) {
    return new Where(Link.between(from, to), roster.label(from) + " → " + roster.label(to));
  }

  /** Returns the links, both ways, that join different groups. */
  Where across(List<List<Integer>> groups) {
    Set<Link> links = new LinkedHashSet<>();
    for (int i = 0; i < groups.size(); i++) {
      for (int j = 0; j < groups.size(); j++) {
        if (i != j) {
          links.addAll(Link.between(groups.get(i), groups.get(j)));
        }
      }
    }
    return new Where(links, groups.stream().map(roster::label).collect(joining(" ↔ ")));
  }

  Step link(Where where, String faults, UnaryOperator<Faults> change) {
    String label = faults + " on " + where.label();
    return new Step(start, end, Kind.LINK, label, new Step.OnLinks(where.links(), change));
  }

  Step cut(Kind kind, Where where) {
    Step.Fault fault = new Step.OnLinks(where.links(), UnaryOperator.identity());
    return new Step(start, end, kind, kind.key() + " " + where.label(), fault);
  }

  Step node(Kind kind, int node) {
    return new Step(
        start, end, kind, kind.key() + " " + roster.names().get(node), new Step.OnNode(node));
  }
}
