package dev.tactus.internal.ledger;

import dev.tactus.PathStats;
import dev.tactus.PeerLedger;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Trouble;
import java.net.InetSocketAddress;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;

/**
 * The endpoint's report of a peer, under the public names.
 *
 * @param traffic the report's own, or a later count that includes the goodbye
 */
record PeerSnapshot(PeerReport report, PeerReport.Traffic traffic, String resolveError)
    implements PeerLedger {
  @Override
  public String name() {
    return report.name();
  }

  @Override
  public State state() {
    return State.valueOf(report.state().name());
  }

  @Override
  public Optional<InetSocketAddress> address() {
    return Optional.ofNullable(report.address());
  }

  @Override
  public Optional<String> trouble() {
    return diagnosis().map(Trouble::text);
  }

  Optional<Trouble> diagnosis() {
    return resolveError.isEmpty()
        ? Optional.ofNullable(report.trouble())
        : Optional.of(new Trouble(Trouble.Cause.UNRESOLVED, resolveError));
  }

  @Override
  public long datagramsSent() {
    return traffic.datagramsSent();
  }

  @Override
  public long bytesSent() {
    return traffic.bytesSent();
  }

  @Override
  public Map<String, Long> datagramsByPurpose() {
    return LedgerKeys.counts(
        Purpose.values(), purpose -> traffic.datagrams().getOrDefault(purpose, 0L));
  }

  @Override
  public Map<String, Long> bytesByPurpose() {
    return LedgerKeys.counts(
        Purpose.values(), purpose -> traffic.bytes().getOrDefault(purpose, 0L));
  }

  @Override
  public long heartbeatsSent() {
    return traffic.datagrams().getOrDefault(Purpose.HEARTBEAT, 0L);
  }

  @Override
  public long repairBytesSent() {
    return traffic.repair().bytesSent();
  }

  @Override
  public long datagramsRecoveredByPeer() {
    return traffic.repair().recoveredByPeer();
  }

  @Override
  public long datagramsRecovered() {
    return traffic.repair().recoveredHere();
  }

  @Override
  public long datagramsReceived() {
    return traffic.datagramsReceived();
  }

  @Override
  public long bytesReceived() {
    return traffic.bytesReceived();
  }

  @Override
  public long messagesConfirmed() {
    return report.messages().confirmed();
  }

  @Override
  public long messagesFailed() {
    return report.messages().failed();
  }

  @Override
  public long messagesUnconfirmed() {
    return report.messages().unconfirmed();
  }

  @Override
  public long bytesUnconfirmed() {
    return report.messages().unconfirmedBytes();
  }

  @Override
  public long bytesArrived() {
    return report.messages().arrivedBytes();
  }

  @Override
  public long messagesDelivered() {
    return report.messages().delivered();
  }

  @Override
  public long handlerRetries() {
    return report.handlerRetries();
  }

  @Override
  public double oneWayDelayMs() {
    return report.link().oneWayDelayMs();
  }

  @Override
  public double lossOut() {
    return report.link().lossOut();
  }

  @Override
  public double lossIn() {
    return report.link().lossIn();
  }

  @Override
  public double meanBurst() {
    return report.link().meanBurst();
  }

  @Override
  public double heartbeatPeriodMs() {
    return report.link().heartbeatPeriodMs();
  }

  @Override
  public double requestedHeartbeatMs() {
    return report.link().requestedHeartbeatMs();
  }

  @Override
  public int datagramBytes() {
    return report.link().datagramSize();
  }

  @Override
  public long windowBytes() {
    return report.link().windowBytes();
  }

  @Override
  public OptionalLong capacityBytesPerSecond() {
    long capacity = report.link().capacityBytesPerSecond();
    return capacity > 0 ? OptionalLong.of(capacity) : OptionalLong.empty();
  }

  @Override
  public double queueingDelayMs() {
    return report.link().queueingDelayMs();
  }

  @Override
  public double meanWaitMs() {
    return report.messages().meanWaitMs();
  }

  @Override
  public double totalCost() {
    return report.bill().totalCost();
  }

  @Override
  public double costPerMessage() {
    return report.bill().costPerMessage();
  }

  @Override
  public double predictedCostPerMessage() {
    return report.bill().predictedCostPerMessage();
  }

  @Override
  public double plannedCostPerMessage() {
    return report.bill().plannedCostPerMessage();
  }

  @Override
  public String reason() {
    return report.bill().reason();
  }

  @Override
  public Map<String, PathStats> paths() {
    Map<String, PathStats> paths = new TreeMap<>();
    report.paths().forEach(path -> paths.put(path.name(), new PathSnapshot(path)));
    return Collections.unmodifiableMap(paths);
  }

  @Override
  public String toString() {
    return LedgerJson.of(this);
  }
}
