package dev.tactus.internal.ledger;

import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the peers that have meters of their own. At the limit, a peer that is up evicts the one
 * that has been absent longest, and an unlisted one before any that is listed. Not thread-safe.
 */
final class MeteredPeers {
  /** Bounds the values of the {@code peer} tag. Further peers count in the node's meters only. */
  static final int MAX_PEERS = 100;

  /** So many listed peers keep their meters while absent, so that an alert can name them. */
  static final int KEPT_WHILE_ABSENT = 20;

  private final Consumer<String> register;
  private final Consumer<String> unregister;
  private final Set<String> listed = new HashSet<>();
  private final Set<String> metered = new HashSet<>();

  // Each set is in the order in which its peers entered that state.
  private final Set<String> meteredAbsentListed = new LinkedHashSet<>();
  private final Set<String> meteredAbsentUnlisted = new LinkedHashSet<>();
  private final Set<String> waitingUp = new LinkedHashSet<>();
  private final Set<String> waitingAbsentListed = new LinkedHashSet<>();

  MeteredPeers(Consumer<String> register, Consumer<String> unregister) {
    this.register = register;
    this.unregister = unregister;
  }

  void onListed(String peer) {
    listed.add(peer);
    if (meteredAbsentUnlisted.contains(peer)
        || !(metered.contains(peer) || waitingUp.contains(peer))) {
      onAbsent(peer);
    }
  }

  /** The peer is about to be forgotten. */
  void onUnlisted(String peer) {
    listed.remove(peer);
  }

  void onUp(String peer) {
    dequeue(peer);
    if (!metered.contains(peer)) {
      waitingUp.add(peer);
      reassign();
    }
  }

  void onAbsent(String peer) {
    dequeue(peer);
    if (metered.contains(peer)) {
      (listed.contains(peer) ? meteredAbsentListed : meteredAbsentUnlisted).add(peer);
    } else if (listed.contains(peer)) {
      waitingAbsentListed.add(peer);
    }
    reassign();
  }

  void onForgotten(String peer) {
    // The event may arrive after the peer was listed again.
    if (listed.contains(peer)) {
      onAbsent(peer);
    } else {
      drop(peer);
      reassign();
    }
  }

  private void reassign() {
    while (!waitingUp.isEmpty() && evictIfFull(true)) {
      admit(first(waitingUp));
    }
    while (!waitingAbsentListed.isEmpty() && evictIfFull(false)) {
      String peer = first(waitingAbsentListed);
      admit(peer);
      meteredAbsentListed.add(peer);
    }
  }

  private boolean evictIfFull(boolean forPeerThatIsUp) {
    if (metered.size() < MAX_PEERS) {
      return true;
    }
    String evicted = nextToEvict(forPeerThatIsUp);
    if (evicted == null) {
      return false;
    }
    drop(evicted);
    if (listed.contains(evicted)) {
      waitingAbsentListed.add(evicted);
    }
    return true;
  }

  private @Nullable String nextToEvict(boolean forPeerThatIsUp) {
    if (!meteredAbsentUnlisted.isEmpty()) {
      return first(meteredAbsentUnlisted);
    }
    boolean spare = forPeerThatIsUp && meteredAbsentListed.size() > KEPT_WHILE_ABSENT;
    return spare ? first(meteredAbsentListed) : null;
  }

  private void admit(String peer) {
    dequeue(peer);
    metered.add(peer);
    register.accept(peer);
  }

  private void drop(String peer) {
    dequeue(peer);
    if (metered.remove(peer)) {
      unregister.accept(peer);
    }
  }

  private void dequeue(String peer) {
    meteredAbsentListed.remove(peer);
    meteredAbsentUnlisted.remove(peer);
    waitingUp.remove(peer);
    waitingAbsentListed.remove(peer);
  }

  private static String first(Set<String> peers) {
    return peers.iterator().next();
  }
}
