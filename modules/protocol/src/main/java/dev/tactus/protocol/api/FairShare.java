package dev.tactus.protocol.api;

/**
 * The rule by which peers share a node's buffer, and channels share their peer's part: each may
 * hold a fixed fraction of what the others leave free. So one that is stuck never blocks the rest,
 * and nothing has to be reserved in advance. The send buffer, the receive buffer and the store all
 * use it.
 */
public enum FairShare {
  /** For memory, where many parties are active at once. */
  HALF,

  /** For a disk or one large message, where a single party should get nearly all. */
  SEVEN_EIGHTHS;

  /**
   * Returns the most that one party may hold in all, including what it holds now. It is negative if
   * the others are over the limit.
   *
   * @param limit the node's bytes for a peer, or the peer's share for a channel
   * @param heldByOthers the bytes of the other peers, or of the peer's other channels
   */
  public long of(long limit, long heldByOthers) {
    long free = limit - heldByOthers;
    return this == HALF ? free / 2 : free - free / 8;
  }
}
