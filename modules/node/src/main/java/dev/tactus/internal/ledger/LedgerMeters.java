package dev.tactus.internal.ledger;

import static dev.tactus.internal.ledger.LedgerMetric.Kind.COUNTER;
import static dev.tactus.internal.ledger.LedgerMetric.Kind.GAUGE;

import dev.tactus.Ledger;
import dev.tactus.LinkStats;
import dev.tactus.PeerLedger;
import dev.tactus.PeerListener;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.io.TimedExecutor;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Trouble;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Publishes the ledger to Micrometer. Meters read a recent snapshot, so sending pays nothing.
 *
 * <p>Threads: peer events come from a callback thread and listings from the application's, under
 * this object's monitor. A scrape takes no lock, and waits for the I/O thread if the snapshot is
 * stale. Each new snapshot may show other paths, whose meters a callback thread then registers.
 */
public final class LedgerMeters implements PeerListener {
  /** One scrape reads many meters, and takes one snapshot. */
  private static final long MAX_AGE_NS = 250 * Time.MILLISECOND;

  /** By then a new session has as a rule opened its paths. */
  private static final long PATHS_OPEN_NS = Time.SECOND;

  private record Reading(Ledger ledger, long atNs) {}

  private final Supplier<Ledger> source;
  private final TimedExecutor timer;
  private final Executor callbacks;
  private final AtomicBoolean awaitingPaths = new AtomicBoolean();
  private final MeterGroup ofNode;
  private final Map<String, PeerMeters> ofPeers = new HashMap<>();
  private final MeteredPeers metered = new MeteredPeers(this::track, this::untrack);

  private volatile @Nullable Reading reading;
  private boolean closed;

  public LedgerMeters(
      MeterRegistry registry,
      String node,
      Supplier<Ledger> source,
      TimedExecutor timer,
      Executor callbacks) {
    this.source = source;
    this.timer = timer;
    this.callbacks = callbacks;
    ofNode = new MeterGroup(registry, this::recentLedger, Tags.of("node", node));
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
    source.get().links().keySet().forEach(this::registerLink);
  }

  @Override
  public synchronized void changed(String peer, Event event) {
    switch (event) {
      case UP -> {
        metered.onUp(peer);
        awaitPaths();
      }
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
    PeerMeters meters = ofPeers.remove(peer);
    if (meters != null) {
      meters.remove();
    }
  }

  private void track(String peer) {
    if (closed) {
      return;
    }
    PeerMeters meters = new PeerMeters(ofNode, peer);
    ofPeers.put(peer, meters);
    reading = null;
    meters.register();
  }

  public synchronized void close() {
    closed = true;
    ofNode.remove();
    ofPeers.values().forEach(PeerMeters::remove);
    ofPeers.clear();
  }

  private void registerLink(String name) {
    MeterGroup ofLink = ofNode.with("link", name);
    ofLink.add(
        "link.up",
        GAUGE,
        "1 while the host can send through the link",
        of(name, link -> link.up() ? 1 : 0));
    for (LedgerMetric<LinkStats> metric : LedgerMetric.OF_LINK) {
      ofLink.add("link.", metric, of(name, link -> metric.value().apply(link).doubleValue()));
    }
  }

  private static boolean has(PeerLedger peer, Trouble.Cause cause) {
    return peer instanceof PeerSnapshot snapshot
        && snapshot.diagnosis().filter(t -> t.cause() == cause).isPresent();
  }

  private static ToDoubleFunction<Ledger> of(String link, ToDoubleFunction<LinkStats> metric) {
    return ledger -> metric.applyAsDouble(Objects.requireNonNull(ledger.links().get(link)));
  }

  private static ToDoubleFunction<Ledger> sum(ToDoubleFunction<PeerLedger> metric) {
    return ledger -> ledger.peers().values().stream().mapToDouble(metric).sum();
  }

  private Ledger recentLedger() {
    Reading recent = reading;
    if (recent == null || NanoClock.nowNs() - recent.atNs() > MAX_AGE_NS) {
      recent = new Reading(source.get(), NanoClock.nowNs());
      reading = recent;
      Ledger taken = recent.ledger();
      callbacks.execute(() -> updatePaths(taken));
    }
    return recent.ledger();
  }

  private synchronized void updatePaths(Ledger ledger) {
    ofPeers.values().forEach(meters -> meters.updatePaths(ledger));
  }

  /**
   * Takes a snapshot soon, so that a new session's paths have meters before the first scrape. No
   * scrape gets its figures, which would be stale.
   */
  private void awaitPaths() {
    if (!closed && !awaitingPaths.getAndSet(true)) {
      timer.executeAfter(
          PATHS_OPEN_NS,
          () -> {
            awaitingPaths.set(false);
            callbacks.execute(() -> updatePaths(source.get()));
          });
    }
  }
}
