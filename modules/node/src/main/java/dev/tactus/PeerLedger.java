package dev.tactus;

import java.net.InetSocketAddress;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * One peer's page of the {@link Ledger}. It is immutable. Counts and means are since the start,
 * bytes are UDP payload, and costs count the datagrams of both directions. Datagrams are billed at
 * their link's prices or else the node's, since channels share them, and waiting at its channel's.
 * With several paths, the counts cover all of them, and the estimates are those of the best one.
 */
public interface PeerLedger {
  /** What a node believes of a peer. Later releases may add to these. */
  enum State {
    /** It has never been heard. */
    CONNECTING,
    /** It is heard. */
    UP,
    /** It said goodbye, or has been silent for too long. */
    SUSPECTED
  }

  /** Returns the peer's name. */
  String name();

  /** Returns what this node believes of the peer. */
  State state();

  /** Returns where datagrams go, if that is known. */
  Optional<InetSocketAddress> address();

  /**
   * Returns what seems to keep the peer from answering or messages from passing, such as another
   * key, a cut in one direction, a long wait for credit, or two nodes under one name.
   */
  Optional<String> trouble();

  /** Returns the datagrams sent, for every purpose. */
  long datagramsSent();

  /** Returns the bytes sent, for every purpose. */
  long bytesSent();

  /**
   * Returns the datagrams sent as {@code firstSend}, {@code repeat}, {@code repair}, {@code
   * request}, {@code heartbeat}, {@code ack} and {@code other}. Each counts for the first purpose
   * that it serves.
   */
  Map<String, Long> datagramsByPurpose();

  /** Returns the bytes sent, with the keys of {@link #datagramsByPurpose}. */
  Map<String, Long> bytesByPurpose();

  /** Returns the datagrams sent as heartbeats. */
  long heartbeatsSent();

  /** Returns the bytes of coded repair sent, in datagrams of its own or beside messages. */
  default long repairBytesSent() {
    return 0;
  }

  /** Returns how many of our lost datagrams the peer has recovered from coded repair. */
  default long datagramsRecoveredByPeer() {
    return 0;
  }

  /** Returns how many of the peer's lost datagrams this node has recovered from coded repair. */
  default long datagramsRecovered() {
    return 0;
  }

  /** Returns the datagrams received. */
  long datagramsReceived();

  /** Returns the bytes received. */
  long bytesReceived();

  /** Returns how many of our messages the peer has confirmed. */
  long messagesConfirmed();

  /** Returns how many of our messages failed after they were accepted for sending. */
  long messagesFailed();

  /** Returns how many of our messages have no outcome yet. */
  long messagesUnconfirmed();

  /** Returns the size of our messages that have no outcome yet. */
  long bytesUnconfirmed();

  /**
   * Returns the progress of large messages: how many bytes the peer has received of the oldest
   * unconfirmed message on each channel. It falls to 0 when that is confirmed or must be sent anew.
   */
  long bytesArrived();

  /** Returns how many of the peer's messages became ready for this node's application. */
  long messagesDelivered();

  /**
   * Returns how often a handler threw on a message of the peer and was given it again, which
   * happens if either node has a store.
   */
  default long handlerRetries() {
    return 0;
  }

  /** Returns τ: half the round trip, without the peer's delay in answering. */
  double oneWayDelayMs();

  /** Returns γ toward the peer: the chance that a datagram is lost, from 0 to 1. */
  double lossOut();

  /** Returns γ from the peer. */
  double lossIn();

  /** Returns the mean length of a run of losses toward the peer. */
  double meanBurst();

  /** Returns the period of our own heartbeats. */
  double heartbeatPeriodMs();

  /** Returns δ: the period that we ask the peer to beat at. */
  double requestedHeartbeatMs();

  /** Returns the largest datagram that the path is known to carry. */
  int datagramBytes();

  /** Returns the congestion window: the most bytes that may be in flight. */
  long windowBytes();

  /**
   * Returns the estimated capacity of the link toward the peer, in IP bytes. It is empty until
   * delays or a full link show it.
   */
  default OptionalLong capacityBytesPerSecond() {
    return OptionalLong.empty();
  }

  /**
   * Returns the queueing delay: how far the smoothed round trip is above that of the empty path. It
   * counts the queues of both directions, whoever fills them.
   */
  default double queueingDelayMs() {
    return 0;
  }

  /** Returns the mean time from a send until the peer could hand the message to its handler. */
  double meanWaitMs();

  /** Returns the cost of all datagrams and waiting so far: the sum of the paper's c₀. */
  double totalCost();

  /** Returns the realized cost of a message: the paper's c^avg. */
  double costPerMessage();

  /** Returns the mean of what the plan predicted as each message was sent. */
  double predictedCostPerMessage();

  /** Returns what the present plan predicts for the next message. */
  double plannedCostPerMessage();

  /** Returns the present plan and its reason, in one sentence. */
  String reason();

  /**
   * Returns each path toward the peer, sorted by name: at most the latest 32. It is empty while
   * there has been only one, and no link at its ends has a name.
   */
  default Map<String, PathStats> paths() {
    return Map.of();
  }
}
