package dev.tactus.chaos.scenario;

import dev.tactus.Budget;
import dev.tactus.Node;
import dev.tactus.Strategy;
import dev.tactus.chaos.scenario.Scenario.Member;
import dev.tactus.chaos.scenario.Scenario.MemberLink;
import dev.tactus.chaos.workload.LoadProfile;
import dev.tactus.faults.internal.Units;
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

  private final YamlValue.Fields scenario;
  private final List<String> names = new ArrayList<>();
  private final Map<String, YamlValue.Fields> settings = new HashMap<>();

  NodesReader(YamlValue.Fields scenario) {
    this.scenario = scenario;
    YamlValue nodes = scenario.require("nodes");
    for (YamlValue item : nodes.items()) {
      if (item.isMap()) {
        item.entries()
            .forEach(
                (name, own) ->
                    settings.put(
                        add(name), own.fields("prices", "strategy", "store", "budget", "links")));
      } else {
        add(item);
      }
    }
    if (names.size() < 2) {
      throw nodes.error("nodes must list at least two names, as in [a, b]");
    }
  }

  private String add(YamlValue name) {
    name.as(Node::builder);
    if (names.contains(name.text())) {
      throw name.error("the node '" + name.text() + "' is listed twice");
    }
    if (names.size() == MAX_NODES) {
      throw name.error("a scenario may have at most " + MAX_NODES + " nodes");
    }
    names.add(name.text());
    return name.text();
  }

  private NodeNames nodeNames() {
    return new NodeNames(List.copyOf(names));
  }

  InterfaceNames interfaceNames() {
    return new InterfaceNames(
        nodeNames(),
        names.stream().map(node -> links(node).stream().map(MemberLink::name).toList()).toList());
  }

  private List<MemberLink> links(String node) {
    return setting(node, "links").map(LinksReader::read).orElse(List.of());
  }

  List<Member> members() {
    Map<Integer, LoadProfile> loads = loads(scenario.require("load"));
    List<Member> members = new ArrayList<>();
    for (String name : names) {
      members.add(
          new Member(
              name,
              setting(name, "prices").map(NodesReader::prices).orElse(Prices.BALANCED),
              setting(name, "strategy").map(s -> s.choice(Strategy.values())).orElse(Strategy.AUTO),
              setting(name, "store").map(YamlValue::flag).orElse(false),
              setting(name, "budget").map(NodesReader::budget).orElse(null),
              links(name),
              loads.getOrDefault(members.size(), LoadProfile.NONE)));
    }
    return members;
  }

  private Optional<YamlValue> setting(String node, String key) {
    return Optional.ofNullable(settings.get(node))
        .flatMap(own -> own.get(key))
        .or(() -> scenario.get(key));
  }

  private static Prices prices(YamlValue preset) {
    return List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED)
        .get(preset.choice(List.of("realtime", "balanced", "metered")));
  }

  private Map<Integer, LoadProfile> loads(YamlValue list) {
    Map<Integer, LoadProfile> loads = new HashMap<>();
    for (YamlValue item : list.items()) {
      YamlValue.Fields load =
          item.fields(
              "from",
              "to",
              "rate",
              "size",
              "channels",
              "deadline",
              "ordered",
              "calls",
              "replacing");
      for (int from : nodeNames().indexesOrAll(load.get("from"))) {
        List<String> to =
            nodeNames().indexesOrAll(load.get("to")).stream()
                .filter(n -> n != from)
                .map(names::get)
                .toList();
        if (!to.isEmpty() && loads.put(from, load(load, to)) != null) {
          throw item.error("'" + names.get(from) + "' already has a load, and a node has only one");
        }
      }
    }
    if (loads.isEmpty()) {
      throw list.error("the load goes from no node to another");
    }
    return loads;
  }

  private static LoadProfile load(YamlValue.Fields load, List<String> to) {
    return new LoadProfile(
        to,
        load.require("rate").as(LoadProfile::rate),
        load.get("size")
            .map(size -> size.as(LoadProfile.Sizes::parse))
            .orElse(new LoadProfile.Sizes(256, 256)),
        load.get("channels").map(count -> count.as(LoadProfile::channels)).orElse(1),
        load.get("deadline").map(time -> (double) time.time().toNanos() / 1e6).orElse(0.0),
        load.get("ordered").map(YamlValue::flag).orElse(true),
        mix(load));
  }

  private static LoadProfile.Mix mix(YamlValue.Fields load) {
    double calls = load.get("calls").map(s -> s.as(text -> share(s, text))).orElse(0.0);
    return load.get("replacing")
        .map(s -> s.as(text -> new LoadProfile.Mix(calls, share(s, text))))
        .orElse(new LoadProfile.Mix(calls, 0));
  }

  private static double share(YamlValue value, String text) {
    return Units.probability(value.key(), text);
  }

  private static String budget(YamlValue budget) {
    budget.as(Budget::parse);
    return budget.text();
  }
}
