package dev.tactus.protocol;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.RttEstimator;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.PendingHandshakes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The handshakes that we have begun with one peer. Any of them may still be answered, from any of
 * the peer's addresses and however long the round trip is.
 *
 * <p>A welcome does not say which copy of a hello it answers. So while an earlier hello may still
 * be under way, the next one begins a handshake of its own, and both sides can time the round trip.
 * That costs a key pair, so the node as a whole has an allowance; beyond it, a hello is repeated.
 */
final class OutboundHandshakes {
  private static final int MAX_ATTEMPTS = 128;

  private final Peer peer;
  private final EndpointContext shared;

  /** In the order of their latest hellos. */
  private final List<Attempt> attempts = new ArrayList<>();

  /**
   * One handshake, with one address.
   *
   * @param sentNs when its latest hello left
   * @param repeated whether that was not its first
   */
  record Attempt(HandshakeInitiator dial, PathAddress address, long sentNs, boolean repeated) {}

  OutboundHandshakes(Peer peer) {
    this.peer = peer;
    shared = peer.shared;
  }

  @Nullable Attempt find(long id) {
    return attempts.stream().filter(one -> one.dial().id() == id).findAny().orElse(null);
  }

  /** Returns the hello to send to this address now. */
  byte[] hello(long nowNs, PathAddress to, HandshakeKeys keys) {
    Attempt latest = latest(to, keys);
    boolean repeat =
        latest != null && (isOverdue(nowNs, latest) || !shared.extraHandshakes.tryAcquire(nowNs));
    HandshakeInitiator dial;
    if (latest != null && repeat) {
      attempts.remove(latest);
      dial = latest.dial();
    } else {
      dial =
          new HandshakeInitiator(
              shared.settings().name(),
              peer.name(),
              peer.transportParameters(nowNs),
              keys,
              shared.random);
      attempts.stream()
          .filter(one -> one.address().equals(to))
          .findAny()
          .ifPresent(sibling -> dial.useCookie(sibling.dial().cookie()));
    }
    while (!attempts.isEmpty()
        && (attempts.size() >= MAX_ATTEMPTS
            || nowNs - attempts.get(0).sentNs() > PendingHandshakes.TIMEOUT_NS)) {
      shared.byLocalId.remove(attempts.remove(0).dial().id());
    }
    attempts.add(new Attempt(dial, to, nowNs, repeat));
    shared.byLocalId.put(dial.id(), peer);
    return dial.hello();
  }

  /** Gives a cookie to every handshake with this address, and returns whether it is a new one. */
  boolean useCookie(PathAddress from, byte[] cookie) {
    boolean changed = false;
    for (Attempt attempt : attempts) {
      changed |= attempt.address().equals(from) && attempt.dial().useCookie(cookie);
    }
    return changed;
  }

  void clear() {
    attempts.forEach(attempt -> shared.byLocalId.remove(attempt.dial().id()));
    attempts.clear();
  }

  private @Nullable Attempt latest(PathAddress to, HandshakeKeys keys) {
    for (int i = attempts.size() - 1; i >= 0; i--) {
      Attempt attempt = attempts.get(i);
      if (attempt.address().equals(to) && attempt.dial().uses(keys)) {
        return attempt;
      }
    }
    return null;
  }

  private boolean isOverdue(long nowNs, Attempt attempt) {
    RttEstimator rtt = peer.context.link().rtt();
    long overdueNs = rtt.isMeasured() ? rtt.smoothedNs() : Time.NEVER;
    return nowNs - attempt.sentNs() >= overdueNs;
  }
}
