package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.LinkPrices;
import dev.tactus.protocol.api.PathReport;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.Path;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Counts and prices the datagrams of the paths that have one name. It outlives sessions. */
public final class PathLedger {
  private final CostLedger whole;
  private final String name;
  private long datagramsSent;
  private long bytesSent;
  private long datagramsReceived;
  private long bytesReceived;
  private double cost;

  PathLedger(CostLedger whole, String name) {
    this.whole = whole;
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** Counts a datagram that the whole ledger bills at the node's prices. */
  public void onSent(int length, Prices ofNode, LinkPrices ofPath) {
    datagramsSent++;
    bytesSent += length;
    bill(1, length, ofNode, ofPath);
  }

  /** Counts a datagram, and the gap in packet numbers before it; -1 if it fills a gap. */
  public void onReceived(int length, long missed, Prices ofNode, LinkPrices ofPath) {
    datagramsReceived++;
    bytesReceived += length;
    bill(1 + missed, length, ofNode, ofPath);
  }

  public PathReport report(
      PathReport.State state, @Nullable InetSocketAddress address, @Nullable Path path) {
    boolean measured = path != null && path.link().rtt().isMeasured();
    return new PathReport(
        name,
        state,
        address,
        path != null && measured ? Time.toMs(path.link().rtt().oneWayNs()) : 0,
        path == null ? 0 : path.link().lossOut().rate(),
        path == null ? 0 : path.capacity(),
        datagramsSent,
        bytesSent,
        datagramsReceived,
        bytesReceived,
        cost);
  }

  private void bill(long datagrams, int length, Prices ofNode, LinkPrices ofPath) {
    double each = ofPath.applyTo(ofNode).bill(1, length, 0);
    cost += datagrams * each;
    whole.onSurcharge(datagrams * (each - ofNode.bill(1, length, 0)));
  }
}
