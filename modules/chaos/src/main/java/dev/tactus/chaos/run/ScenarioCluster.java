package dev.tactus.chaos.run;

import dev.tactus.chaos.net.ScenarioNetwork;
import dev.tactus.chaos.scenario.DirectedLink;
import dev.tactus.chaos.scenario.NodeInterfaces;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.TimelineStep;
import dev.tactus.chaos.workload.ChaosWorkload.Progress;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * A scenario's node processes and their network.
 *
 * <p>Threads: only the runner's thread uses it.
 */
final class ScenarioCluster implements AutoCloseable {
  private final Scenario scenario;
  private final ScenarioNetwork network;
  private final List<NodeSupervisor> supervisors = new ArrayList<>();
  private final Map<DirectedLink, Faults> currentFaults = new HashMap<>();
  private final List<String> crashes = new ArrayList<>();

  ScenarioCluster(Scenario scenario, ScenarioNetwork network, RunFolder folder) {
    this.scenario = scenario;
    this.network = network;
    byte[] key = new byte[32];
    new SecureRandom().nextBytes(key);
    String clock = UUID.randomUUID().toString();
    NodeInterfaces interfaces = scenario.interfaces();
    for (int node = 0; node < scenario.nodes().size(); node++) {
      List<Integer> own = interfaces.of(node);
      Map<String, String> peers = new LinkedHashMap<>();
      for (int peer = 0; peer < scenario.nodes().size(); peer++) {
        if (peer != node) {
          String addresses =
              interfaces.of(peer).stream()
                  .map(to -> network.address(new DirectedLink(own.get(0), to)))
                  .collect(Collectors.joining("+"));
          peers.put(scenario.nodes().get(peer).name(), addresses);
        }
      }
      NodeMain.Config config =
          new NodeMain.Config(
              scenario.nodes().get(node),
              network.bind(node),
              own.stream().map(network::host).toList(),
              peers,
              HexFormat.of().formatHex(key),
              scenario.seed(),
              folder.history(node).toString(),
              folder.dataDir(node).toString(),
              scenario.drain().toMillis(),
              clock);
      supervisors.add(
          new NodeSupervisor(network.launcher(node), config, folder.log(node), crashes::add));
    }
  }

  void supervise() throws IOException {
    for (NodeSupervisor supervisor : supervisors) {
      supervisor.supervise();
    }
  }

  /** Starts or ends a step. */
  void apply(TimelineStep step, boolean begins, Duration at) throws IOException {
    if (step.fault() instanceof TimelineStep.OnLinks on) {
      Map<DirectedLink, Faults> changes = new HashMap<>();
      for (DirectedLink link : on.links()) {
        Faults faults = scenario.faults(link, at);
        if (!faults.equals(currentFaults.put(link, faults))) {
          changes.put(link, faults);
        }
      }
      network.change(changes);
    } else if (step.fault() instanceof TimelineStep.OnNode on && begins) {
      supervisors.get(on.node()).beginFault(step.kind());
    } else if (step.fault() instanceof TimelineStep.OnNode on) {
      supervisors.get(on.node()).endFault();
    }
  }

  void interrupt() throws IOException {
    for (NodeSupervisor supervisor : supervisors) {
      supervisor.interrupt();
    }
  }

  void forEachNode(Consumer<NodeSupervisor> action) {
    supervisors.forEach(action);
  }

  boolean allNodes(Predicate<NodeSupervisor> condition) {
    return supervisors.stream().allMatch(condition);
  }

  Progress progress() {
    return supervisors.stream().map(NodeSupervisor::progress).reduce(Progress::plus).orElseThrow();
  }

  List<String> crashes() {
    return List.copyOf(crashes);
  }

  @Override
  public void close() {
    supervisors.forEach(NodeSupervisor::kill);
    network.close();
  }
}
