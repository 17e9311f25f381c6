package dev.tactus.chaos.run;

import dev.tactus.chaos.net.Network;
import dev.tactus.chaos.scenario.Link;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.Step;
import dev.tactus.chaos.workload.Workload.Progress;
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
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A scenario's processes on their network. It may be closed from another thread at any time. */
final class Cluster implements AutoCloseable {
  private final Scenario scenario;
  private final Network network;
  private final List<Seat> seats = new ArrayList<>();
  private final Map<Link, Faults> inForce = new HashMap<>();
  private final List<String> crashes = new ArrayList<>();
  private boolean closed;

  Cluster(Scenario scenario, Network network, RunFolder folder) {
    this.scenario = scenario;
    this.network = network;
    byte[] key = new byte[32];
    new SecureRandom().nextBytes(key);
    for (int node = 0; node < scenario.nodes().size(); node++) {
      Map<String, String> peers = new LinkedHashMap<>();
      for (int peer = 0; peer < scenario.nodes().size(); peer++) {
        if (peer != node) {
          peers.put(scenario.nodes().get(peer).name(), network.address(new Link(node, peer)));
        }
      }
      NodeMain.Orders orders =
          new NodeMain.Orders(
              scenario.nodes().get(node),
              network.bind(node),
              peers,
              HexFormat.of().formatHex(key),
              scenario.seed(),
              folder.history(node).toString(),
              folder.dataDir(node).toString(),
              scenario.drain().toMillis());
      seats.add(new Seat(network.launcher(node), orders, folder.log(node), crashes::add));
    }
  }

  synchronized void tend() throws IOException {
    checkOpen();
    for (Seat seat : seats) {
      seat.tend();
    }
  }

  /** Starts or ends a step. */
  synchronized void apply(Step step, boolean begins, Duration at) throws IOException {
    checkOpen();
    if (step.fault() instanceof Step.OnLinks on) {
      Map<Link, Faults> changes = new HashMap<>();
      for (Link link : on.links()) {
        Faults faults = scenario.faults(link, at);
        if (!faults.equals(inForce.put(link, faults))) {
          changes.put(link, faults);
        }
      }
      network.change(changes);
    } else if (step.fault() instanceof Step.OnNode on && begins) {
      seats.get(on.node()).begin(step.kind());
    } else if (step.fault() instanceof Step.OnNode on) {
      seats.get(on.node()).end();
    }
  }

  synchronized void each(Consumer<Seat> action) {
    seats.forEach(action);
  }

  synchronized boolean all(Predicate<Seat> condition) {
    return seats.stream().allMatch(condition);
  }

  synchronized Progress progress() {
    return seats.stream().map(Seat::progress).reduce(Progress::plus).orElseThrow();
  }

  synchronized List<String> crashes() {
    return List.copyOf(crashes);
  }

  private void checkOpen() throws IOException {
    if (closed) {
      throw new IOException("the run was interrupted");
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    seats.forEach(Seat::vacate);
    network.close();
  }
}
