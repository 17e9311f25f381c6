package dev.tactus.internal.ledger;

import dev.tactus.PathStats;
import dev.tactus.protocol.api.PathReport;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.OptionalLong;

/** The endpoint's report of a path, under the public names. */
record PathSnapshot(PathReport report) implements PathStats {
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
  public long datagramsSent() {
    return report.datagramsSent();
  }

  @Override
  public long bytesSent() {
    return report.bytesSent();
  }

  @Override
  public long datagramsReceived() {
    return report.datagramsReceived();
  }

  @Override
  public long bytesReceived() {
    return report.bytesReceived();
  }

  @Override
  public double oneWayDelayMs() {
    return report.oneWayDelayMs();
  }

  @Override
  public double lossOut() {
    return report.lossOut();
  }

  @Override
  public OptionalLong capacityBytesPerSecond() {
    long capacity = report.capacityBytesPerSecond();
    return capacity > 0 ? OptionalLong.of(capacity) : OptionalLong.empty();
  }

  @Override
  public double sendingCost() {
    return report.cost();
  }

  @Override
  public String toString() {
    return LedgerJson.of(this);
  }
}
