package dev.tactus.internal.ledger;

import static dev.tactus.internal.ledger.LedgerMetric.Kind.COUNTER;
import static dev.tactus.internal.ledger.LedgerMetric.Kind.COUNTER_BY_PURPOSE;
import static dev.tactus.internal.ledger.LedgerMetric.Kind.GAUGE;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import dev.tactus.PeerListener;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Trouble;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.TimeGauge;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the ledger to Micrometer. Meters read a recent snapshot, so sending pays nothing.
 *
 * <p>Threads: peer events come from a callback thread and listings from the application's, under
 * this object's monitor. A scrape takes no lock, and waits for the I/O thread if the snapshot is
 * stale.
 */
public final class LedgerMeters implements PeerListener {
  /** One scrape reads many meters, and takes one snapshot. */
  private static final long MAX_AGE_NS = 250 * Time.MILLISECOND;

  private record Reading(Ledger ledger, long atNs) {}

  private final MeterRegistry registry;
  private final Tags nodeTags;
  private final Supplier<Ledger> source;
  private final Group ofNode;
  private final Map<String, Group> ofPeers = new HashMap<>();
  private final MeteredPeers metered = new MeteredPeers(this::track, this::untrack);

  private volatile @Nullable Reading reading;
  private boolean closed;

  public LedgerMeters(MeterRegistry registry, String node, Supplier<Ledger> source) {
    this.registry = registry;
    this.source = source;
    nodeTags = Tags.of("node", node);
    ofNode = new Group(nodeTags);
  }

  /** Registers the node's own meters. The source must be ready to answer. */
  public synchronized void open() {
    for (PeerLedger.State state : PeerLedger.State.values()) {
      ofNode
          .with("state", state)
          .add("peers", GAUGE, "Known peers", sum(peer -> peer.state() == state ? 1 : 0));
    }
    for (Trouble.Cause cause : Trouble.Cause.values()) {
      ofNode
          .with("cause", cause)
          .add(
              "peers.in.trouble", GAUGE, "Peers in trouble", sum(peer -> has(peer, cause) ? 1 : 0));
    }
    for (DropReason anomaly : DropReason.values()) {
      String key = LedgerKeys.of(anomaly);
      ofNode
          .with("reason", anomaly)
          .add(
              "datagrams.dropped",
              COUNTER,
              "Incoming datagrams that were dropped",
              ledger -> ledger.datagramsDropped().getOrDefault(key, 0L));
    }
    ofNode.add(
        "node.messages.unconfirmed",
        GAUGE,
        "Sends with no outcome, over all peers",
        sum(PeerLedger::messagesUnconfirmed));
    ofNode.add(
        "node.bytes.unconfirmed",
        GAUGE,
        "Bytes with no outcome, over all peers",
        sum(PeerLedger::bytesUnconfirmed));
    for (LedgerMetric<Ledger> metric : LedgerMetric.OF_NODE) {
      ofNode.add(metric, ledger -> metric.value().apply(ledger).doubleValue());
    }
  }

  @Override
  public synchronized void changed(String peer, Event event) {
    switch (event) {
      case UP -> metered.onUp(peer);
      case SUSPECTED -> metered.onAbsent(peer);
      case FORGOTTEN -> metered.onForgotten(peer);
      default -> {}
    }
  }

  public synchronized void list(String peer) {
    metered.onListed(peer);
  }

  /** Call this before the peer is removed. */
  public synchronized void unlist(String peer) {
    metered.onUnlisted(peer);
  }

  private void untrack(String peer) {
    Group group = ofPeers.remove(peer);
    if (group != null) {
      group.remove();
    }
  }

  private void track(String peer) {
    if (closed) {
      return;
    }
    Group group = new Group(nodeTags.and("peer", peer));
    ofPeers.put(peer, group);
    reading = null;
    group.add(
        "peer.up",
        GAUGE,
        "1 while the peer is heard",
        of(peer, snapshot -> snapshot.state() == PeerLedger.State.UP ? 1 : 0));
    group.add(
        "peer.trouble",
        GAUGE,
        "1 while the ledger names trouble with the peer",
        of(peer, snapshot -> snapshot.trouble().isPresent() ? 1 : 0));
    for (LedgerMetric<PeerLedger> metric : LedgerMetric.OF_PEER) {
      if (metric.kind() != COUNTER_BY_PURPOSE) {
        group.add(metric, of(peer, snapshot -> metric.value().apply(snapshot).doubleValue()));
      }
    }
    for (Purpose purpose : Purpose.values()) {
      String key = LedgerKeys.of(purpose);
      Group tagged = group.with("purpose", purpose);
      tagged.add(
          LedgerMetric.DATAGRAMS_SENT, of(peer, p -> p.datagramsByPurpose().getOrDefault(key, 0L)));
      tagged.add(LedgerMetric.BYTES_SENT, of(peer, p -> p.bytesByPurpose().getOrDefault(key, 0L)));
    }
  }

  public synchronized void close() {
    closed = true;
    ofNode.remove();
    ofPeers.values().forEach(Group::remove);
    ofPeers.clear();
  }

  private static boolean has(PeerLedger peer, Trouble.Cause cause) {
    return peer instanceof PeerSnapshot snapshot
        && snapshot.diagnosis().filter(t -> t.cause() == cause).isPresent();
  }

  private static ToDoubleFunction<Ledger> of(String peer, ToDoubleFunction<PeerLedger> metric) {
    return ledger -> {
      PeerLedger snapshot = ledger.peers().get(peer);
      return snapshot == null ? 0 : metric.applyAsDouble(snapshot);
    };
  }

  private static ToDoubleFunction<Ledger> sum(ToDoubleFunction<PeerLedger> metric) {
    return ledger -> ledger.peers().values().stream().mapToDouble(metric).sum();
  }

  private double read(ToDoubleFunction<Ledger> metric) {
    Reading recent = reading;
    if (recent == null || NanoClock.nowNs() - recent.atNs() > MAX_AGE_NS) {
      recent = new Reading(source.get(), NanoClock.nowNs());
      reading = recent;
    }
    return metric.applyAsDouble(recent.ledger());
  }

  /** Meters that are removed together. */
  private final class Group {
    private final Tags tags;
    private final List<Meter> members;

    Group(Tags tags) {
      this(tags, new ArrayList<>());
    }

    private Group(Tags tags, List<Meter> members) {
      this.tags = tags;
      this.members = members;
    }

    /** Returns a view that adds one more tag. */
    Group with(String tag, Enum<?> value) {
      return new Group(tags.and(tag, LedgerKeys.of(value)), members);
    }

    void add(LedgerMetric<?> metric, ToDoubleFunction<Ledger> value) {
      add(metric.meterName(), metric.kind(), metric.description(), value);
    }

    void add(
        String suffix, LedgerMetric.Kind kind, String description, ToDoubleFunction<Ledger> value) {
      String name = "tactus." + suffix;
      ToDoubleFunction<LedgerMeters> read = meters -> meters.read(value);
      members.add(
          switch (kind) {
            case COUNTER, COUNTER_BY_PURPOSE ->
                FunctionCounter.builder(name, LedgerMeters.this, read)
                    .description(description)
                    .tags(tags)
                    .register(registry);
            case GAUGE ->
                Gauge.builder(name, LedgerMeters.this, read)
                    .description(description)
                    .tags(tags)
                    .register(registry);
            case MILLISECONDS ->
                TimeGauge.builder(name, LedgerMeters.this, TimeUnit.MILLISECONDS, read)
                    .description(description)
                    .tags(tags)
                    .register(registry);
          });
    }

    void remove() {
      members.forEach(registry::remove);
    }
  }
}
