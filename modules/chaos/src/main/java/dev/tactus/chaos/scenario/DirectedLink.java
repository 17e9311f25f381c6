package dev.tactus.chaos.scenario;

/** One direction between the interfaces of two nodes, as {@link NodeInterfaces} numbers them. */
public record DirectedLink(int from, int to) {
  /** Returns the other direction. */
  public DirectedLink reversed() {
    return new DirectedLink(to, from);
  }
}
