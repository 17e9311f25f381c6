package dev.tactus.chaos.scenario;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;

/** One direction between two nodes. */
public record DirectedLink(int from, int to) {
  /** Returns the links from each of some nodes to each of some others. */
  public static Set<DirectedLink> between(
      Collection<Integer> senders, Collection<Integer> receivers) {
    Set<DirectedLink> links = new LinkedHashSet<>();
    for (int from : senders) {
      for (int to : receivers) {
        if (from != to) {
          links.add(new DirectedLink(from, to));
        }
      }
    }
    return links;
  }

  /** Returns the other direction. */
  public DirectedLink reversed() {
    return new DirectedLink(to, from);
  }
}
