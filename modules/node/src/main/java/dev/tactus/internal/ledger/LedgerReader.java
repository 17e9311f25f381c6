package dev.tactus.internal.ledger;

import dev.tactus.Ledger;
import dev.tactus.LinkStats;
import dev.tactus.PeerLedger;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.UdpTransport;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.PeerReport;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Takes snapshots of the ledger, and keeps the last one after close. For the I/O thread. */
public final class LedgerReader {
  private final Endpoint endpoint;
  private final UdpTransport transport;
  private final UnaryOperator<String> resolveError;
  private @Nullable Ledger last;

  public LedgerReader(
      Endpoint endpoint, UdpTransport transport, UnaryOperator<String> resolveError) {
    this.endpoint = endpoint;
    this.transport = transport;
    this.resolveError = resolveError;
  }

  public Ledger ledger() {
    return last != null ? last : snapshot(endpoint.report(), PeerReport::traffic);
  }

  public Optional<PeerLedger> ledger(String peer) {
    if (last != null) {
      return Optional.ofNullable(last.peers().get(peer));
    }
    return Optional.ofNullable(endpoint.report(peer))
        .map(report -> snapshot(report, report.traffic()));
  }

  /** Closes the endpoint, and keeps each peer as it was before, plus the goodbye's datagrams. */
  public void freeze(Runnable sayGoodbye) {
    List<PeerReport> before = endpoint.report();
    sayGoodbye.run();
    last =
        snapshot(
            before,
            report -> Objects.requireNonNullElse(endpoint.report(report.name()), report).traffic());
  }

  private Ledger snapshot(
      List<PeerReport> reports, Function<PeerReport, PeerReport.Traffic> traffic) {
    Map<String, PeerLedger> peers = new TreeMap<>();
    reports.forEach(report -> peers.put(report.name(), snapshot(report, traffic.apply(report))));
    Map<String, LinkStats> links = new LinkedHashMap<>();
    endpoint
        .links(NanoClock.nowNs())
        .forEach(link -> links.put(link.name(), new LinkSnapshot(link)));
    UdpTransport.Status socket = transport.status();
    return new LedgerSnapshot(
        Collections.unmodifiableMap(peers),
        Collections.unmodifiableMap(links),
        LedgerKeys.counts(DropReason.values(), endpoint::dropped),
        socket.transport(),
        socket.receiveBufferBytes(),
        socket.sendBufferBytes(),
        socket.segmentationOffload(),
        socket.sendErrors(),
        endpoint.budget(NanoClock.nowNs()));
  }

  private PeerLedger snapshot(PeerReport report, PeerReport.Traffic traffic) {
    return new PeerSnapshot(report, traffic, resolveError.apply(report.name()));
  }
}
