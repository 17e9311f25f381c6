package dev.tactus.protocol;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.budget.BudgetAccount;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.path.RttEstimator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.Keyring;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends hellos to one peer until it answers: quickly at first, and then at the pace of probes. */
final class Dialer {
  static final String NO_TRUSTED_KEY = "no public key is trusted under its name";

  /** The quick hellos leave within this time. */
  private static final long QUICK_NS = 3 * Time.SECOND;

  private static final long MIN_INTERVAL_NS = 100 * Time.MILLISECOND;

  /** Until a link is measured, hellos leave no faster than 4.8 kbit/s would carry them. */
  private static final long SLOWEST_BYTE_NS = Time.SECOND / 600;

  /** The headers of IPv6 and UDP. */
  private static final int HEADER_BYTES = 48;

  /** UDP has this long to itself. */
  private static final long TCP_AFTER_NS = Time.SECOND;

  final OutboundHandshakes handshakes;

  private final Peer peer;
  private final EndpointContext shared;

  /** When each link with a budget last had a hello. */
  private final Map<Integer, Long> paidNs = new HashMap<>();

  private int keyIndex;
  private int hellos;
  private int addressIndex;
  private int retryHello;
  private boolean quick;
  private boolean helloDue;
  private @Nullable PathAddress dueTo;
  private long firstSentNs;
  private long sentNs = Time.LONG_AGO;
  private long intervalNs;

  /** Starts to dial, quickly if there is reason to think that someone is there. */
  Dialer(Peer peer, boolean quick) {
    this.peer = peer;
    this.quick = quick;
    shared = peer.shared;
    handshakes = new OutboundHandshakes(peer);
    helloDue = quick;
  }

  /** When a quick hello is due, or never once only the probes' pace is left. */
  long quickDueNs() {
    if (helloDue) {
      return Time.LONG_AGO;
    }
    return quick ? sentNs + intervalNs : Time.NEVER;
  }

  /** Whether the quick hellos are spent, and each of these addresses has had a turn. */
  boolean hasTried(List<PathAddress> addresses) {
    return quickDueNs() == Time.NEVER && addressIndex >= addresses.size();
  }

  /** Starts again from the first address, which has changed. Open handshakes stay open. */
  void onNewAddress() {
    addressIndex = 0;
  }

  /** Sends a hello to one of the addresses, which take turns. */
  int sendHello(long nowNs, List<PathAddress> addresses, Transmitter out) {
    List<HandshakeKeys> choices = shared.keyring.toward(peer.name());
    if (choices.isEmpty()) {
      slowDown();
      shared.warn(
          nowNs, Keyring.class, () -> "cannot reach " + peer.name() + ": " + NO_TRUSTED_KEY);
      return 0;
    }
    PathAddress to = dueTo != null ? dueTo : nextAddress(nowNs, addresses);
    if (to == null) {
      slowDown();
      return 0;
    }
    byte[] hello = handshakes.hello(nowNs, to, choices.get(keyIndex % choices.size()));
    out.via(to.link()).transmit(to.remote(), hello, hello.length);
    peer.context.ledger().onSent(Purpose.OTHER, hello.length);
    // An answer, or the silent peer's own probe, may be billed without ever reaching us.
    peer.spendOnHandshake(nowNs, to, hello.length, quick ? 1 : 2);
    if (hellos++ == 0) {
      firstSentNs = nowNs;
      intervalNs = firstIntervalNs(hello.length);
    } else if (quick) {
      intervalNs += intervalNs / 4;
    }
    quick &= nowNs + intervalNs - firstSentNs <= QUICK_NS;
    helloDue = false;
    dueTo = null;
    sentNs = nowNs;
    return hello.length;
  }

  /**
   * Sends a hello with the cookie at once, but not twice in a row, so that retries make no loop.
   */
  void onRetry(OutboundHandshakes.Attempt attempt, byte[] cookie) {
    if (handshakes.useCookie(attempt.address(), cookie) && hellos > retryHello) {
      helloDue = true;
      dueTo = attempt.address();
      retryHello = hellos + 1;
    }
  }

  /**
   * During a rotation the peer may hold only another of the keys that we allow. Returns whether
   * each key has been refused.
   */
  boolean onWrongKey(OutboundHandshakes.Attempt attempt) {
    List<HandshakeKeys> choices = shared.keyring.toward(peer.name());
    if (choices.size() <= 1) {
      return true;
    }
    if (attempt.dial().uses(choices.get(keyIndex % choices.size()))
        && ++keyIndex < choices.size()) {
      helloDue = true;
      dueTo = attempt.address();
    }
    return keyIndex >= choices.size();
  }

  /** Starts over with the first of the new keys, at the same pace. */
  void onKeysChanged() {
    handshakes.clear();
    keyIndex = 0;
  }

  /** Ends the quick hellos. */
  void slowDown() {
    quick = false;
    helloDue = false;
  }

  /** Returns the next in turn that may have a hello now, if any. */
  private @Nullable PathAddress nextAddress(long nowNs, List<PathAddress> addresses) {
    boolean tcpDue =
        (hellos > 0 && nowNs - firstSentNs >= TCP_AFTER_NS)
            || addresses.stream().allMatch(each -> shared.links.isTcp(each.link()));
    for (int i = 0; i < addresses.size(); i++) {
      PathAddress next = addresses.get(addressIndex++ % addresses.size());
      if ((tcpDue || !shared.links.isTcp(next.link())) && isPaidFor(nowNs, next.link())) {
        return next;
      }
    }
    return null;
  }

  /** A link's budget paces the hellos through it, as the node's does all of them. */
  private boolean isPaidFor(long nowNs, int link) {
    BudgetAccount account = shared.links.account(link);
    if (account == null) {
      return true;
    }
    PeerBudget budget = new PeerBudget(account);
    long periodNs = quick ? 0 : budget.minProbePeriodNs(nowNs, peer.outbox.unsettledMessages() > 0);
    int udp = shared.links.udpOf(link);
    if (nowNs < budget.silentUntilNs()
        || nowNs - paidNs.getOrDefault(udp, Time.LONG_AGO) < periodNs) {
      return false;
    }
    paidNs.put(udp, nowNs);
    return true;
  }

  private long firstIntervalNs(int helloBytes) {
    RttEstimator rtt = peer.context.link().rtt();
    long slowestNs = (helloBytes + HEADER_BYTES) * SLOWEST_BYTE_NS;
    return Math.max(MIN_INTERVAL_NS, rtt.isMeasured() ? rtt.smoothedNs() : slowestNs);
  }
}
