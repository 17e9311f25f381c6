package dev.tactus.bench.load;

/** What a case asks for, so that a system can choose its best settings for it. */
public enum TrafficPattern {
  /** As many messages as possible, on loopback. */
  THROUGHPUT,
  /** The shortest round trip, on loopback. The only pattern with messages in both directions. */
  ROUND_TRIP,
  /** A light, steady stream over the link. */
  STREAM,
  /** As many bytes as possible, over the link. */
  BULK,
  /** Messages for a receiver on loopback that starts later. Only Tactus can take them. */
  BACKLOG,
  /** An open connection on loopback, with nothing to send. */
  IDLE;

  /** Whether datagrams must fit an Ethernet frame. */
  public boolean onLink() {
    return this == STREAM || this == BULK;
  }
}
