package dev.tactus.protocol;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.session.Keyring;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.TransportParameters;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The peers that an endpoint knows, up to its limit. */
final class PeerTable implements PendingHandshakes.Host {
  private static final int INCARNATION_SLOTS = 4093;

  private final EndpointContext shared;
  private final Map<String, Peer> byName = new LinkedHashMap<>();
  private final PendingHandshakes pendingHandshakes;

  private final long firstIncarnation;

  /**
   * The incarnations for names that were forgotten, so that they see a restart. Names share slots
   * to bound the memory; one that shares a slot may, during a handshake, see a false restart.
   */
  private final Map<Integer, Long> laterIncarnations = new HashMap<>();

  PeerTable(EndpointContext shared) {
    this.shared = shared;
    firstIncarnation = shared.random.nextLong();
    pendingHandshakes = new PendingHandshakes(shared.settings().name(), this, shared.random);
  }

  PendingHandshakes pendingHandshakes() {
    return pendingHandshakes;
  }

  Collection<Peer> all() {
    return byName.values();
  }

  @Nullable Peer find(String name) {
    return byName.get(name);
  }

  /** Returns null if the limit is reached, and every peer is listed. */
  @Nullable Peer findOrAdd(long nowNs, String name) {
    Peer peer = byName.get(name);
    if (peer != null) {
      return peer;
    }
    long incarnation = incarnationFor(name);
    if (byName.size() >= shared.settings().limits().peers() && !forgetLongestSilent()) {
      return null;
    }
    peer = new Peer(nowNs, shared, pendingHandshakes, name, incarnation);
    byName.put(name, peer);
    return peer;
  }

  void forget(Peer peer, String why) {
    byName.remove(peer.name());
    laterIncarnations.put(slotOf(peer.name()), shared.random.nextLong());
    pendingHandshakes.removeAll(peer.name());
    peer.end(Failure.Cause.UNKNOWN_PEER, peer.name() + " " + why);
    shared.listener.peerChanged(peer.name(), PeerEvent.FORGOTTEN);
  }

  /** Keeps what is remembered of ended sessions within its bound, at the cost of the largest. */
  void trimMemory(long nowNs) {
    while (shared.receiveBuffer.remembersTooMuch()) {
      Peer largest =
          Collections.max(all(), Comparator.comparingLong(peer -> peer.inbox.rememberedBytes()));
      largest.resetIncarnation();
      shared.warn(
          nowNs,
          PeerEvent.FORGOTTEN,
          () -> largest.name() + " left too many channels open, and will see a restart");
    }
  }

  @Override
  public Keyring keyring() {
    return shared.keyring;
  }

  @Override
  public boolean hasRoomFor(String name) {
    return byName.size() < shared.settings().limits().peers()
        || byName.containsKey(name)
        || all().stream().anyMatch(peer -> !peer.sessions.isListed());
  }

  @Override
  public TransportParameters transportParameters(long nowNs, String name) {
    Peer peer = byName.get(name);
    return peer != null
        ? peer.transportParameters(nowNs)
        : shared.transportParameters(nowNs, incarnationFor(name), 1);
  }

  @Override
  public long liveId(String name) {
    Peer peer = byName.get(name);
    Connection connection = peer == null ? null : peer.sessions.connection();
    return connection == null ? 0 : connection.session.terms().localId();
  }

  @Override
  public boolean isNameInUse(long nowNs, String name, long incarnation) {
    Peer peer = byName.get(name);
    return peer != null
        && peer.failureDetector.isUp()
        && peer.sessions.nameClashes().rejectsHello(nowNs, incarnation);
  }

  @Override
  public void onWelcomed(long nowNs, String name) {
    Peer peer = byName.get(name);
    if (peer != null) {
      peer.troubleDetector.onHello(nowNs);
      peer.slot.wake();
    }
  }

  private long incarnationFor(String name) {
    return laterIncarnations.getOrDefault(slotOf(name), firstIncarnation);
  }

  private static int slotOf(String name) {
    return Math.floorMod(name.hashCode(), INCARNATION_SLOTS);
  }

  private boolean forgetLongestSilent() {
    Optional<Peer> longestSilent =
        all().stream()
            .filter(peer -> !peer.sessions.isListed())
            .min(Comparator.comparingLong(peer -> peer.failureDetector.heardNs()));
    int limit = shared.settings().limits().peers();
    longestSilent.ifPresent(
        peer -> forget(peer, "was forgotten at the limit of " + limit + " peers"));
    return longestSilent.isPresent();
  }
}
