package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.LinkStats;
import dev.tactus.PathStats;
import dev.tactus.PeerLedger;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.function.Function;

/**
 * One number of the ledger. The JSON report and the meters both read these lists, so their names
 * cannot drift apart.
 *
 * @param key the name of its Java accessor, and its JSON key
 */
record LedgerMetric<T>(String key, Kind kind, Function<T, Number> value, String description) {
  /** How a meter shows it. */
  enum Kind {
    COUNTER,
    /** A counter that is split by the tag {@code purpose}. */
    COUNTER_BY_PURPOSE,
    GAUGE,
    MILLISECONDS
  }

  static final List<LedgerMetric<Ledger>> OF_NODE =
      List.of(
          gauge("receiveBufferBytes", Ledger::receiveBufferBytes, "The socket's receive buffer"),
          gauge("sendBufferBytes", Ledger::sendBufferBytes, "The socket's send buffer"),
          counter("sendErrors", Ledger::sendErrors, "Datagrams that the system refused to send"),
          gauge(
              "budgetBytes",
              ledger -> orUnknown(ledger.budgetBytes()),
              "The IP bytes allowed in one period"),
          time(
              "budgetPeriodMs",
              ledger -> orUnknown(ledger.budgetPeriodMs()),
              "The budget's period"),
          gauge(
              "budgetSpentBytes",
              ledger -> orUnknown(ledger.budgetSpentBytes()),
              "The IP bytes of the last period"),
          gauge(
              "budgetForecastBytes",
              ledger -> orUnknown(ledger.budgetForecastBytes()),
              "What a period will take at the recent rate"),
          gauge(
              "budgetAheadBytes",
              ledger -> orUnknown(ledger.budgetAheadBytes()),
              "How far spending is ahead of its pace"));

  static final List<LedgerMetric<LinkStats>> OF_LINK =
      List.of(
          gauge(
              "budgetBytes",
              link -> orUnknown(link.budgetBytes()),
              "The link's IP bytes in one period"),
          time(
              "budgetPeriodMs",
              link -> orUnknown(link.budgetPeriodMs()),
              "The period of the link's budget"),
          gauge(
              "budgetSpentBytes",
              link -> orUnknown(link.budgetSpentBytes()),
              "The link's IP bytes of the last period"),
          gauge(
              "budgetForecastBytes",
              link -> orUnknown(link.budgetForecastBytes()),
              "What a period will take of the link at the recent rate"),
          gauge(
              "budgetAheadBytes",
              link -> orUnknown(link.budgetAheadBytes()),
              "How far the link's spending is ahead of its pace"));

  static final List<LedgerMetric<PathStats>> OF_PATH =
      List.of(
          counter("datagramsSent", PathStats::datagramsSent, "Datagrams sent over the path"),
          counter("bytesSent", PathStats::bytesSent, "UDP payload sent over the path"),
          counter(
              "datagramsReceived",
              PathStats::datagramsReceived,
              "Datagrams received over the path"),
          counter("bytesReceived", PathStats::bytesReceived, "UDP payload received over the path"),
          time("oneWayDelayMs", PathStats::oneWayDelayMs, "Half the path's round trip"),
          gauge("lossOut", PathStats::lossOut, "The path's chance of a loss toward the peer"),
          gauge(
              "capacityBytesPerSecond",
              path -> orUnknown(path.capacityBytesPerSecond()),
              "The path's capacity toward the peer, once it has shown one"),
          counter("sendingCost", PathStats::sendingCost, "The cost of the path's datagrams"));

  static final LedgerMetric<PeerLedger> DATAGRAMS_SENT =
      new LedgerMetric<>(
          "datagramsSent", Kind.COUNTER_BY_PURPOSE, PeerLedger::datagramsSent, "Datagrams sent");
  static final LedgerMetric<PeerLedger> BYTES_SENT =
      new LedgerMetric<>(
          "bytesSent", Kind.COUNTER_BY_PURPOSE, PeerLedger::bytesSent, "UDP payload sent");

  static final List<LedgerMetric<PeerLedger>> OF_PEER =
      List.of(
          DATAGRAMS_SENT,
          BYTES_SENT,
          counter("heartbeatsSent", PeerLedger::heartbeatsSent, "Datagrams sent as heartbeats"),
          counter("repairBytesSent", PeerLedger::repairBytesSent, "Bytes of coded repair sent"),
          counter(
              "datagramsRecoveredByPeer",
              PeerLedger::datagramsRecoveredByPeer,
              "Our lost datagrams that the peer recovered"),
          counter(
              "datagramsRecovered",
              PeerLedger::datagramsRecovered,
              "The peer's lost datagrams that were recovered here"),
          counter("datagramsReceived", PeerLedger::datagramsReceived, "Datagrams received"),
          counter("bytesReceived", PeerLedger::bytesReceived, "UDP payload received"),
          counter("messagesConfirmed", PeerLedger::messagesConfirmed, "Sends that succeeded"),
          counter("messagesFailed", PeerLedger::messagesFailed, "Accepted sends that failed"),
          gauge("messagesUnconfirmed", PeerLedger::messagesUnconfirmed, "Sends with no outcome"),
          gauge("bytesUnconfirmed", PeerLedger::bytesUnconfirmed, "Bytes with no outcome"),
          gauge("bytesArrived", PeerLedger::bytesArrived, "Bytes received of each oldest message"),
          counter("messagesDelivered", PeerLedger::messagesDelivered, "Messages from the peer"),
          counter("handlerRetries", PeerLedger::handlerRetries, "Retries of a handler that threw"),
          time("oneWayDelayMs", PeerLedger::oneWayDelayMs, "Half the round trip"),
          gauge("lossOut", PeerLedger::lossOut, "The chance of a loss toward the peer"),
          gauge("lossIn", PeerLedger::lossIn, "The chance of a loss from the peer"),
          gauge("meanBurst", PeerLedger::meanBurst, "The mean length of a run of losses"),
          time("heartbeatPeriodMs", PeerLedger::heartbeatPeriodMs, "Our own heartbeat period"),
          time("requestedHeartbeatMs", PeerLedger::requestedHeartbeatMs, "The period we ask for"),
          gauge("datagramBytes", PeerLedger::datagramBytes, "The largest proven datagram"),
          gauge("windowBytes", PeerLedger::windowBytes, "The congestion window"),
          gauge(
              "capacityBytesPerSecond",
              peer -> orUnknown(peer.capacityBytesPerSecond()),
              "The link's capacity toward the peer, once it has shown one"),
          time("queueingDelayMs", PeerLedger::queueingDelayMs, "The round trip above its base"),
          time("meanWaitMs", PeerLedger::meanWaitMs, "The mean time from send to delivery"),
          counter("totalCost", PeerLedger::totalCost, "The cost of all datagrams and waiting"),
          gauge("costPerMessage", PeerLedger::costPerMessage, "The realized cost of a message"),
          gauge(
              "predictedCostPerMessage",
              PeerLedger::predictedCostPerMessage,
              "The mean of the predictions so far"),
          gauge(
              "plannedCostPerMessage",
              PeerLedger::plannedCostPerMessage,
              "The present plan's prediction"));

  /** Returns the key's words, joined by dots. A registry adds its own unit of time. */
  String meterName() {
    return key.replaceFirst("Ms$", "").replaceAll("\\p{Upper}", ".$0").toLowerCase(Locale.ROOT);
  }

  /** An unknown figure is NaN for a meter, which the report writes as null. */
  private static Number orUnknown(OptionalLong metric) {
    if (metric.isEmpty()) {
      return Double.NaN;
    }
    return metric.getAsLong();
  }

  private static <T> LedgerMetric<T> counter(
      String key, Function<T, Number> value, String description) {
    return new LedgerMetric<>(key, Kind.COUNTER, value, description);
  }

  private static <T> LedgerMetric<T> gauge(
      String key, Function<T, Number> value, String description) {
    return new LedgerMetric<>(key, Kind.GAUGE, value, description);
  }

  private static <T> LedgerMetric<T> time(
      String key, Function<T, Number> value, String description) {
    return new LedgerMetric<>(key, Kind.MILLISECONDS, value, description);
  }
}
