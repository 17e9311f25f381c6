package dev.tactus.sim.check;

/**
 * The limits that a process was given.
 *
 * @param largestMessage the largest message that it must accept, and that its budget must carry
 * @param peerBytes the most that it may hold for its application from one peer
 * @param nodeBytes the same, from all peers
 * @param channels how many channels it must allow for each peer
 * @param takesHeaders whether its release knows headers
 */
public record NodeLimits(
    int largestMessage, long peerBytes, long nodeBytes, int channels, boolean takesHeaders) {
  NodeLimits tightenedBy(NodeLimits other) {
    return new NodeLimits(
        Math.min(largestMessage, other.largestMessage),
        Math.min(peerBytes, other.peerBytes),
        Math.min(nodeBytes, other.nodeBytes),
        Math.min(channels, other.channels),
        takesHeaders && other.takesHeaders);
  }
}
