package dev.tactus.chaos.net;

import dev.tactus.chaos.scenario.Link;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** What joins a scenario's nodes, which it knows only by number. */
public interface Network extends AutoCloseable {
  /** Builds the network that a scenario asks for, without faults. */
  static Network open(Scenario scenario) throws IOException {
    int nodes = scenario.nodes().size();
    return switch (scenario.network()) {
      case PROXY -> new ProxyNetwork(nodes, "127.0.0.1");
      case NAMESPACES -> NamespaceNetwork.open(nodes, scenario.linkFaults());
    };
  }

  /** Says what carries the faults. */
  String description();

  /** Returns the words to put before a node's command. */
  List<String> launcher(int node);

  /** Returns the address that a node binds. */
  String bind(int node);

  /** Returns the address at which a link's sender reaches its receiver. */
  String address(Link link);

  /** Gives some links new faults. */
  void change(Map<Link, Faults> faults) throws IOException;

  @Override
  void close();
}
