package dev.tactus.chaos.scenario;

import dev.tactus.Link;
import dev.tactus.Strategy;
import dev.tactus.chaos.workload.LoadProfile;
import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A checked scenario. Nodes are named by their place in {@code nodes}.
 *
 * @param drain how long sends may take to end once every fault has
 * @param steps in the order of their starts
 */
public record Scenario(
    String name,
    String description,
    Network network,
    long seed,
    Duration duration,
    Duration drain,
    List<Member> nodes,
    List<TimelineStep> steps,
    Expectations expect) {

  /** What carries the datagrams. */
  public enum Network {
    PROXY,
    NAMESPACES
  }

  /** One node and its load. Its budget is as {@code --budget} takes it. */
  public record Member(
      String name,
      Prices prices,
      Strategy strategy,
      boolean store,
      @Nullable String budget,
      List<MemberLink> links,
      LoadProfile load) {}

  /** One of a node's links. Its options are as they follow the place in {@code --link}. */
  public record MemberLink(String name, String options) {
    /** Returns the link, at the local address that the network gives it. */
    public Link at(String address) {
      return Link.parse(name + "=" + address + options);
    }
  }

  /** Returns the numbers of the nodes' interfaces. */
  public NodeInterfaces interfaces() {
    return new NodeInterfaces(nodes.stream().map(node -> node.links().size()).toList());
  }

  /** Returns a link's faults at a time: each step in force changes the keys that it names. */
  public Faults faults(DirectedLink link, Duration at) {
    Faults faults = Faults.NONE.withSeed(seed);
    boolean cut = false;
    for (TimelineStep step : steps) {
      if (step.isActiveAt(at)
          && step.fault() instanceof TimelineStep.OnLinks on
          && on.links().contains(link)) {
        faults = on.change().apply(faults);
        cut |= step.kind().cuts();
      }
    }
    return cut ? faults.withLoss(1) : faults;
  }

  /** Returns the faults that each step would put on a clean link. */
  public List<Faults> linkFaults() {
    return steps.stream()
        .map(
            s ->
                s.fault() instanceof TimelineStep.OnLinks on
                    ? on.change().apply(Faults.NONE)
                    : Faults.NONE)
        .toList();
  }
}
