package dev.tactus.chaos.net;

import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The network between a scenario's nodes, which it knows by index. */
public interface ScenarioNetwork extends AutoCloseable {
  /** Builds the network that a scenario asks for, without faults. */
  static ScenarioNetwork open(Scenario scenario) throws IOException {
    NodeInterfaces interfaces = scenario.interfaces();
    return switch (scenario.network()) {
      case PROXY -> ProxyNetwork.onLoopback(interfaces);
      case NAMESPACES -> NamespaceNetwork.open(interfaces, scenario.linkFaults());
    };
  }

  /** Says what injects the faults. */
  String description();

  /** Returns the prefix for a node's command. */
  List<String> launcher(int node);

  /** Returns the address that a node binds. */
  String bind(int node);

  /** Returns the local IP address of an interface. */
  String host(int number);

  /** Returns where a link's sender reaches its receiver. It is the same from each interface. */
  String address(DirectedLink link);

  /** Gives some links new faults. */
  void change(Map<DirectedLink, Faults> faults) throws IOException;

  @Override
  void close();
}
