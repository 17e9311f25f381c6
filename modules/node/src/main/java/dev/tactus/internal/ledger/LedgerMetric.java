package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.Function;

/**
 * One number of the ledger. The report and the meters both read these lists, so their names cannot
 * drift apart.
 *
 * @param key the name of its method, and its key in the report
 * @param meaning describes its meter
 */
record LedgerMetric<T>(String key, Kind kind, Function<T, Number> value, String meaning) {
  /** How a meter shows it. */
  enum Kind {
    COUNT,
    /** A count whose meter is split by the tag {@code purpose}. */
    COUNT_BY_PURPOSE,
    LEVEL,
    MILLISECONDS
  }

  static final List<LedgerMetric<Ledger>> OF_NODE =
      List.of(
          level("receiveBufferBytes", Ledger::receiveBufferBytes, "The socket's receive buffer"),
          level("sendBufferBytes", Ledger::sendBufferBytes, "The socket's send buffer"),
          count("sendErrors", Ledger::sendErrors, "Datagrams that the system refused to send"));

  static final LedgerMetric<PeerLedger> DATAGRAMS_SENT =
      new LedgerMetric<>(
          "datagramsSent", Kind.COUNT_BY_PURPOSE, PeerLedger::datagramsSent, "Datagrams sent");
  static final LedgerMetric<PeerLedger> BYTES_SENT =
      new LedgerMetric<>(
          "bytesSent", Kind.COUNT_BY_PURPOSE, PeerLedger::bytesSent, "UDP payload sent");

  static final List<LedgerMetric<PeerLedger>> OF_PEER =
      List.of(
          DATAGRAMS_SENT,
          BYTES_SENT,
          count("heartbeatsSent", PeerLedger::heartbeatsSent, "Datagrams sent as heartbeats"),
          count("datagramsReceived", PeerLedger::datagramsReceived, "Datagrams received"),
          count("bytesReceived", PeerLedger::bytesReceived, "UDP payload received"),
          count("messagesConfirmed", PeerLedger::messagesConfirmed, "Sends that succeeded"),
          count("messagesFailed", PeerLedger::messagesFailed, "Accepted sends that failed"),
          level("messagesUnconfirmed", PeerLedger::messagesUnconfirmed, "Sends with no outcome"),
          level("bytesUnconfirmed", PeerLedger::bytesUnconfirmed, "Bytes with no outcome"),
          level("bytesArrived", PeerLedger::bytesArrived, "Bytes received of each oldest message"),
          count("messagesDelivered", PeerLedger::messagesDelivered, "Messages from the peer"),
          count("handlerRetries", PeerLedger::handlerRetries, "Retries of a handler that threw"),
          time("oneWayDelayMs", PeerLedger::oneWayDelayMs, "Half the round trip"),
          level("lossOut", PeerLedger::lossOut, "The chance of a loss toward the peer"),
          level("lossIn", PeerLedger::lossIn, "The chance of a loss from the peer"),
          level("meanBurst", PeerLedger::meanBurst, "The mean length of a run of losses"),
          time("heartbeatPeriodMs", PeerLedger::heartbeatPeriodMs, "Our own heartbeat period"),
          time("requestedHeartbeatMs", PeerLedger::requestedHeartbeatMs, "The period we ask for"),
          level("datagramBytes", PeerLedger::datagramBytes, "The largest proven datagram"),
          level("windowBytes", PeerLedger::windowBytes, "The congestion window"),
          level(
              "capacityBytesPerSecond",
              peer -> orUnknown(peer.capacityBytesPerSecond()),
              "The link's capacity toward the peer, once it has shown one"),
          time("queueingDelayMs", PeerLedger::queueingDelayMs, "The round trip above its base"),
          time("meanWaitMs", PeerLedger::meanWaitMs, "The mean time from send to delivery"),
          count("totalCost", PeerLedger::totalCost, "The cost of all datagrams and waiting"),
          level("costPerMessage", PeerLedger::costPerMessage, "The realized cost of a message"),
          level(
              "predictedCostPerMessage",
              PeerLedger::predictedCostPerMessage,
              "The mean of the predictions so far"),
          level(
              "plannedCostPerMessage",
              PeerLedger::plannedCostPerMessage,
              "The present plan's prediction"));

  /** Returns the key's words, joined by dots. A registry adds its own unit of time. */
  String meterName() {
    return key.replaceFirst("Ms$", "").replaceAll("\\p{Upper}", ".$0").toLowerCase(Locale.ROOT);
  }

  /** An unknown figure is NaN for a meter, which the report writes as null. */
  private static Number orUnknown(OptionalLong figure) {
    if (figure.isEmpty()) {
      return Double.NaN;
    }
    return figure.getAsLong();
  }

  private static <T> LedgerMetric<T> count(String key, Function<T, Number> value, String meaning) {
    return new LedgerMetric<>(key, Kind.COUNT, value, meaning);
  }

  private static <T> LedgerMetric<T> level(String key, Function<T, Number> value, String meaning) {
    return new LedgerMetric<>(key, Kind.LEVEL, value, meaning);
  }

  private static <T> LedgerMetric<T> time(String key, Function<T, Number> value, String meaning) {
    return new LedgerMetric<>(key, Kind.MILLISECONDS, value, meaning);
  }
}
