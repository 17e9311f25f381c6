package dev.tactus.chaos.scenario;

import dev.tactus.Node;
import dev.tactus.Strategy;
import dev.tactus.chaos.scenario.Scenario.Member;
import dev.tactus.chaos.workload.Load;
import dev.tactus.model.Prices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Reads a scenario's nodes, their settings and their load. */
final class NodesReader {
  /** Each is a JVM of its own. */
  private static final int MAX_NODES = 16;

  private final Yaml.Fields scenario;
  private final List<String> names = new ArrayList<>();
  private final Map<String, Yaml.Fields> settings = new HashMap<>();

  NodesReader(Yaml.Fields scenario) {
    this.scenario = scenario;
    Yaml nodes = scenario.need("nodes");
    for (Yaml item : nodes.items()) {
      if (item.isMap()) {
        item.entries()
            .forEach(
                (name, own) -> settings.put(add(name), own.fields("prices", "strategy", "store")));
      } else {
        add(item);
      }
    }
    if (names.size() < 2) {
      throw nodes.wrong("nodes must list at least two names, as in [a, b]");
    }
  }

  private String add(Yaml name) {
    name.as(Node::builder);
    if (names.contains(name.text())) {
      throw name.wrong("the node '" + name.text() + "' is listed twice");
    }
    if (names.size() == MAX_NODES) {
      throw name.wrong("a scenario may have at most " + MAX_NODES + " nodes");
    }
    names.add(name.text());
    return name.text();
  }

  Roster roster() {
    return new Roster(List.copyOf(names));
  }

  List<Member> members() {
    Map<Integer, Load> loads = loads(scenario.need("load"));
    List<Member> members = new ArrayList<>();
    for (String name : names) {
      members.add(
          new Member(
              name,
              setting(name, "prices").map(NodesReader::prices).orElse(Prices.BALANCED),
              setting(name, "strategy").map(s -> s.choice(Strategy.values())).orElse(Strategy.AUTO),
              setting(name, "store").map(Yaml::flag).orElse(false),
              loads.getOrDefault(members.size(), Load.NONE)));
    }
    return members;
  }

  private Optional<Yaml> setting(String node, String key) {
    return Optional.ofNullable(settings.get(node))
        .flatMap(own -> own.get(key))
        .or(() -> scenario.get(key));
  }

  private static Prices prices(Yaml preset) {
    return List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)
        .get(preset.choice(List.of("realtime", "balanced", "metered")));
  }

  private Map<Integer, Load> loads(Yaml list) {
    Map<Integer, Load> loads = new HashMap<>();
    for (Yaml item : list.items()) {
      Yaml.Fields load =
          item.fields("from", "to", "rate", "size", "channels", "deadline", "ordered");
      for (int from : roster().someOrAll(load.get("from"))) {
        List<String> to =
            roster().someOrAll(load.get("to")).stream()
                .filter(n -> n != from)
                .map(names::get)
                .toList();
        if (!to.isEmpty() && loads.put(from, load(load, to)) != null) {
          throw item.wrong("'" + names.get(from) + "' already has a load, and a node has only one");
        }
      }
    }
    if (loads.isEmpty()) {
      throw list.wrong("the load goes from no node to another");
    }
    return loads;
  }

  private static Load load(Yaml.Fields load, List<String> to) {
    return new Load(
        to,
        load.need("rate").as(Load::rate),
        load.get("size").map(size -> size.as(Load.Sizes::parse)).orElse(new Load.Sizes(256, 256)),
        load.get("channels").map(count -> count.as(Load::channels)).orElse(1),
        load.get("deadline").map(time -> (double) time.time().toNanos() / 1e6).orElse(0.0),
        load.get("ordered").map(Yaml::flag).orElse(true));
  }
}
