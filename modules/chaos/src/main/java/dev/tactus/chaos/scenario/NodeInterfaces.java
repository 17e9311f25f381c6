package dev.tactus.chaos.scenario;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Numbers the nodes' ways into the network, node by node. A node has one for each link that it
 * names, and otherwise one.
 */
public final class NodeInterfaces {
  private final int[] firsts;
  private final int[] owners;

  /** Takes how many links each node names. */
  public NodeInterfaces(List<Integer> links) {
    firsts = new int[links.size() + 1];
    for (int node = 0; node < links.size(); node++) {
      firsts[node + 1] = firsts[node] + Math.max(1, links.get(node));
    }
    owners =
        IntStream.range(0, links.size())
            .flatMap(node -> IntStream.range(firsts[node], firsts[node + 1]).map(each -> node))
            .toArray();
  }

  /** Returns the number of nodes. */
  public int nodes() {
    return firsts.length - 1;
  }

  /** Returns every interface. */
  public List<Integer> all() {
    return IntStream.range(0, owners.length).boxed().toList();
  }

  /** Returns a node's interfaces, in the order of its links. */
  public List<Integer> of(int node) {
    return IntStream.range(firsts[node], firsts[node + 1]).boxed().toList();
  }

  /** Returns the node that has an interface. */
  public int nodeOf(int number) {
    return owners[number];
  }

  /** Returns an interface's place among those of its node, from 0. */
  public int placeOf(int number) {
    return number - firsts[owners[number]];
  }

  /** Returns the directions from each of some interfaces to each of some others, between nodes. */
  public Set<DirectedLink> between(Collection<Integer> senders, Collection<Integer> receivers) {
    Set<DirectedLink> links = new LinkedHashSet<>();
    for (int from : senders) {
      for (int to : receivers) {
        if (owners[from] != owners[to]) {
          links.add(new DirectedLink(from, to));
        }
      }
    }
    return links;
  }
}
