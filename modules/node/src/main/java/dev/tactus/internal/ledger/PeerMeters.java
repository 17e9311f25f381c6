package dev.tactus.internal.ledger;

import static dev.tactus.internal.ledger.LedgerMetric.Kind.COUNTER_BY_PURPOSE;
import static dev.tactus.internal.ledger.LedgerMetric.Kind.GAUGE;

import dev.tactus.Ledger;
import dev.tactus.PathStats;
import dev.tactus.PeerLedger;
import dev.tactus.protocol.api.Purpose;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The meters of one peer and of its paths. Not thread-safe. */
final class PeerMeters {
  /** Bounds the values of the {@code path} tag, which the peer has a say in. */
  static final int MAX_PATHS = 8;

  private final String peer;
  private final MeterGroup group;
  private final Map<String, MeterGroup> ofPaths = new HashMap<>();

  PeerMeters(MeterGroup ofNode, String peer) {
    this.peer = peer;
    group = ofNode.separate("peer", peer);
  }

  void register() {
    group.add(
        "peer.up",
        GAUGE,
        "1 while the peer is heard",
        of(page -> page.state() == PeerLedger.State.UP ? 1 : 0));
    group.add(
        "peer.trouble",
        GAUGE,
        "1 while the ledger names trouble with the peer",
        of(page -> page.trouble().isPresent() ? 1 : 0));
    for (LedgerMetric<PeerLedger> metric : LedgerMetric.OF_PEER) {
      if (metric.kind() != COUNTER_BY_PURPOSE) {
        group.add(metric, of(page -> metric.value().apply(page).doubleValue()));
      }
    }
    for (Purpose purpose : Purpose.values()) {
      String key = LedgerKeys.of(purpose);
      MeterGroup tagged = group.with("purpose", purpose);
      tagged.add(
          LedgerMetric.DATAGRAMS_SENT, of(p -> p.datagramsByPurpose().getOrDefault(key, 0L)));
      tagged.add(LedgerMetric.BYTES_SENT, of(p -> p.bytesByPurpose().getOrDefault(key, 0L)));
    }
  }

  /** Gives meters to the paths of this ledger. At the limit, only a closed path loses its own. */
  void updatePaths(Ledger ledger) {
    PeerLedger page = ledger.peers().get(peer);
    Map<String, PathStats> paths = page == null ? Map.of() : page.paths();
    List<String> chosen =
        paths.values().stream()
            .sorted(
                Comparator.comparing((PathStats path) -> path.state() == PathStats.State.CLOSED)
                    .thenComparing(path -> !ofPaths.containsKey(path.name()))
                    .thenComparing(PathStats::state))
            .limit(MAX_PATHS)
            .map(PathStats::name)
            .toList();
    for (String path : List.copyOf(ofPaths.keySet())) {
      if (!chosen.contains(path)) {
        ofPaths.remove(path).remove();
      }
    }
    chosen.forEach(path -> ofPaths.computeIfAbsent(path, this::registerPath));
  }

  void remove() {
    group.remove();
    ofPaths.values().forEach(MeterGroup::remove);
  }

  private MeterGroup registerPath(String name) {
    MeterGroup ofPath = group.separate("path", name);
    ofPath.add(
        "path.up", GAUGE, "1 while the path works", ofPath(name, path -> works(path) ? 1 : 0));
    ofPath.add(
        "path.active",
        GAUGE,
        "1 while new messages take the path",
        ofPath(name, path -> path.state() == PathStats.State.ACTIVE ? 1 : 0));
    for (LedgerMetric<PathStats> metric : LedgerMetric.OF_PATH) {
      ofPath.add("path.", metric, ofPath(name, path -> metric.value().apply(path).doubleValue()));
    }
    return ofPath;
  }

  private static boolean works(PathStats path) {
    return path.state() == PathStats.State.ACTIVE || path.state() == PathStats.State.STANDBY;
  }

  private ToDoubleFunction<Ledger> of(ToDoubleFunction<PeerLedger> metric) {
    return ledger -> {
      PeerLedger page = ledger.peers().get(peer);
      return page == null ? 0 : metric.applyAsDouble(page);
    };
  }

  private ToDoubleFunction<Ledger> ofPath(String name, ToDoubleFunction<PathStats> metric) {
    return of(
        page -> {
          PathStats path = page.paths().get(name);
          return path == null ? 0 : metric.applyAsDouble(path);
        });
  }
}
