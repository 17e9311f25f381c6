package dev.tactus.protocol.api;

import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The ledger of one peer. Counts and means are since the start.
 *
 * @param address where datagrams go, if that is known
 * @param trouble what seems to keep the peer from answering, or messages from passing
 * @param handlerRetries how often a message of the peer was put back for a handler that threw
 * @param paths empty while there has been only one, and no link at its ends has a name
 */
public record PeerReport(
    String name,
    PeerState state,
    @Nullable InetSocketAddress address,
    @Nullable Trouble trouble,
    Traffic traffic,
    Messages messages,
    long handlerRetries,
    Link link,
    Bill bill,
    List<PathReport> paths) {

  /** Datagrams and their UDP payload bytes. The peer's sent counts include what was lost. */
  public record Traffic(
      Map<Purpose, Long> datagrams,
      Map<Purpose, Long> bytes,
      long datagramsReceived,
      long bytesReceived,
      long peerDatagramsSent,
      long peerBytesSent,
      Repair repair) {

    public long datagramsSent() {
      return datagrams.values().stream().mapToLong(Long::longValue).sum();
    }

    public long bytesSent() {
      return bytes.values().stream().mapToLong(Long::longValue).sum();
    }
  }

  /**
   * What coded repair has cost and mended.
   *
   * @param bytesSent its frames, whether they had datagrams of their own or rode with messages
   * @param recoveredByPeer our lost datagrams whose messages the peer has recovered
   * @param recoveredHere the same for the peer's datagrams
   */
  public record Repair(long bytesSent, long recoveredByPeer, long recoveredHere) {}

  /** Our messages by outcome, their mean wait, and the peer's messages that we were handed. */
  public record Messages(
      long confirmed,
      long failed,
      long unconfirmed,
      long unconfirmedBytes,
      long arrivedBytes,
      long delivered,
      double meanWaitMs) {}

  /**
   * The present estimates.
   *
   * @param meanBurst the mean length of a run of outgoing losses
   * @param capacityBytesPerSecond toward the peer, or 0 if the link has not shown its limit
   * @param queueingDelayMs the smoothed round trip above the base
   */
  public record Link(
      double oneWayDelayMs,
      double lossOut,
      double lossIn,
      double meanBurst,
      double heartbeatPeriodMs,
      double requestedHeartbeatMs,
      int datagramSize,
      long windowBytes,
      long capacityBytesPerSecond,
      double queueingDelayMs) {}

  /**
   * Costs, which count the datagrams of both directions.
   *
   * @param totalCost the paper's c₀, summed over all messages, with the heartbeats
   * @param costPerMessage the paper's c^avg
   * @param predictedCostPerMessage the mean of what the plan predicted as each message was sent
   * @param plannedCostPerMessage what the present plan predicts
   * @param reason the present plan and its reason, in one sentence
   */
  public record Bill(
      double totalCost,
      double costPerMessage,
      double predictedCostPerMessage,
      double plannedCostPerMessage,
      String reason) {}
}
