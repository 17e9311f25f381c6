package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.path.BlackHoleDetector;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.LastReceived;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.SentHistory;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.MalformedException;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a session open with one peer. It dials, probes while the peer is silent, and chooses
 * between sessions that both sides opened at once.
 */
final class SessionManager {
  /** A little over a second, so that no second ever holds two probes. */
  private static final long MIN_PROBE_PERIOD_NS = 1050 * Time.MILLISECOND;

  /** Without a budget, waiting messages find a peer that is back within this time. */
  private static final long MAX_PROBE_PERIOD_NS = 2 * Time.SECOND;

  final ListedAddresses addresses;

  private final Peer peer;
  private final EndpointContext shared;
  private final NameClashDetector nameClashes = new NameClashDetector();
  private boolean listed;
  private @Nullable PathAddress lastAddress;
  private @Nullable Connection connection;
  private @Nullable Dialer dialer;

  /** Whether the dialer only looks for a better way for the one path of a live session. */
  private boolean switching;

  private Session.@Nullable Terms terms;
  private SentHistory sent = new SentHistory(0, 0);
  private @Nullable LastReceived lastReceived;
  private long establishedNs = Time.LONG_AGO;
  private long probedNs = Time.LONG_AGO;
  private boolean dialQuickly = true;
  private @Nullable Trouble refusal;
  private SessionLifetime lifetime = new SessionLifetime(0, 0);
  private Connection.Stats stats = new Connection.Stats(0, 0, 0, 0, 0, 0);

  SessionManager(Peer peer) {
    this.peer = peer;
    shared = peer.shared;
    addresses = new ListedAddresses(shared);
  }

  @Nullable Connection connection() {
    return connection;
  }

  /** The link, with the figures of the present session, or else of the last one. */
  PeerReport.Link report() {
    LinkEstimates link = peer.context.link();
    if (connection != null) {
      stats = connection.stats();
    }
    return new PeerReport.Link(
        link.rtt().isMeasured() ? Time.toMs(link.rtt().oneWayNs()) : 0,
        link.lossOut().rate(),
        link.lossIn().rate(),
        1 / (1 - link.lossOut().rateAfterLoss()),
        Time.toMs(stats.heartbeatPeriodNs()),
        Time.toMs(stats.requestedPeriodNs()),
        stats.datagramSize(),
        stats.window(),
        stats.capacity(),
        Time.toMs(stats.queueingDelayNs()));
  }

  boolean isListed() {
    return listed;
  }

  NameClashDetector nameClashes() {
    return nameClashes;
  }

  @Nullable Trouble trouble() {
    if (connection != null && connection.primary().recovery.blackHole().isPresent()) {
      return new Trouble(Trouble.Cause.BLACK_HOLE, BlackHoleDetector.ADVICE);
    }
    if (connection == null && shared.keyring.toward(peer.name()).isEmpty()) {
      return new Trouble(Trouble.Cause.REFUSED, Dialer.NO_TRUSTED_KEY);
    }
    return listed && address() == null
        ? new Trouble(Trouble.Cause.UNRESOLVED, "its host name has not been resolved")
        : refusal;
  }

  @Nullable InetSocketAddress address() {
    if (connection != null) {
      return connection.paths.address().remote();
    }
    if (addresses.first != null || !addresses.areSeveral()) {
      return addresses.first != null || lastAddress == null
          ? addresses.first
          : lastAddress.remote();
    }
    return addresses.candidates().stream().map(PathAddress::remote).findFirst().orElse(null);
  }

  long nextGeneration() {
    return terms == null ? 1 : terms.theirs().generation() + 1;
  }

  @Nullable LastReceived lastReceived() {
    return connection == null ? lastReceived : connection.session.lastReceivedOr(lastReceived);
  }

  SentHistory sentHistory() {
    return sent;
  }

  void onListed(@Nullable InetSocketAddress address) {
    listed = true;
    peer.context.budget().setActive(true);
    if (address != null) {
      tryAddress(address, true);
    }
  }

  void onResolved(InetSocketAddress address) {
    tryAddress(address, addresses.first == null);
  }

  /** A link that has come up may reach a peer that is not connected. */
  void onLinksChanged(boolean cameUp) {
    addresses.onLinksChanged();
    if (cameUp && listed && !peer.failureDetector.isUp()) {
      stopDialing();
      dialer = new Dialer(peer, true);
    }
  }

  /** Ends the session. Nothing is lost: the next one starts from what is unconfirmed. */
  void disconnect(boolean redialQuickly) {
    stopDialing();
    dialQuickly = redialQuickly;
    if (connection != null) {
      lastAddress = connection.paths.address();
      lastReceived = lastReceived();
      stats = connection.stats();
      shared.byLocalId.remove(connection.session.terms().localId());
      shared.byRemoteId.remove(connection.session.terms().remoteId(), peer);
      connection.paths.close();
      connection = null;
      peer.context.budget().setActive(listed);
      peer.outbox.disconnect();
      peer.inbox.disconnect();
    }
  }

  void onKeysChanged() {
    if (connection != null && !shared.keyring.allows(peer.name(), connection.session.keys())) {
      if (!shared.keyring.trusts(peer.name(), connection.session.keys())) {
        shared.listener.warning(
            "ended the session with " + peer.name() + ": its key was withdrawn");
      }
      disconnect(peer.failureDetector.isUp());
    } else if (dialer != null) {
      dialer.onKeysChanged();
    }
  }

  /** Notes that the peer has gone silent or left, from when the probes are paced. */
  void onSuspected(long nowNs) {
    probedNs = nowNs;
    dialQuickly = false;
    if (connection != null) {
      connection.paths.onSuspected(nowNs);
    }
    switching = false;
    if (dialer != null) {
      dialer.slowDown();
    }
  }

  /** Whether a session that the peer opened should replace ours. Both sides decide alike. */
  boolean shouldReplaceSession(Session.Terms candidate, long begunNs) {
    if (terms == null) {
      return true;
    }
    if (candidate.theirs().incarnation() != terms.theirs().incarnation()) {
      return begunNs >= establishedNs;
    }
    long lead = candidate.theirs().generation() - terms.theirs().generation();
    boolean peerWinsTies = peer.name().compareTo(shared.settings().name()) < 0;
    return lead > 0 || (lead == 0 && (connection == null || !terms.dialed() || peerWinsTies));
  }

  Connection establish(long nowNs, Session session, PathAddress address) {
    boolean restarted =
        terms != null && terms.theirs().incarnation() != session.terms().theirs().incarnation();
    if (terms != null && restarted) {
      nameClashes.onReplaced(terms.theirs().incarnation(), session.terms().theirs().incarnation());
    }
    disconnect(true);
    terms = session.terms();
    sent = session.sentHistory();
    establishedNs = nowNs;
    refusal = null;
    lifetime = new SessionLifetime(nowNs, terms.localId());
    peer.troubleDetector.onNewSession();
    peer.context.budget().setActive(true);
    connection = new Connection(nowNs, peer, session, address, restarted);
    shared.byLocalId.put(terms.localId(), peer);
    shared.byRemoteId.put(terms.remoteId(), peer);
    if (restarted) {
      peer.failureDetector.onRestart();
      shared.listener.peerChanged(peer.name(), PeerEvent.RESTARTED);
    }
    return connection;
  }

  /** Returns whether the welcome answers one of our hellos. */
  boolean onWelcome(long nowNs, Welcome welcome) throws MalformedException {
    OutboundHandshakes.Attempt attempt =
        dialer == null ? null : dialer.handshakes.find(welcome.id());
    if (attempt == null) {
      return false;
    }
    HandshakeInitiator.Completed answered = attempt.dial().finish(welcome);
    if (!attempt.repeated()) {
      peer.context.handshakeLink().rtt().sampleHandshake(nowNs - attempt.sentNs());
    }
    // The welcome's source may be forged. If it is true, the peer's packets will get it challenged.
    if (connection != null && answered.liveId() == connection.session.terms().remoteId()) {
      stopDialing();
      refusal = null;
      connection.paths.onReached(nowNs, attempt.address());
    } else if (!peer.checkRollback(nowNs, answered.session())) {
      establish(nowNs, answered.session(), attempt.address());
    }
    return true;
  }

  void onNotice(long nowNs, InetSocketAddress from, Notice notice) {
    if (notice.reason() == Notice.Reason.UNKNOWN_CONNECTION) {
      if (dialer == null || switching) {
        stopDialing();
        dialer = new Dialer(peer, true);
      }
      return;
    }
    OutboundHandshakes.Attempt attempt =
        dialer == null ? null : dialer.handshakes.find(notice.id());
    if (dialer != null && attempt != null) {
      switch (notice.reason()) {
        case RETRY -> dialer.onRetry(attempt, notice.cookie());
        case WRONG_KEY -> {
          if (dialer.onWrongKey(attempt)) {
            String what =
                shared.keyring.identity() == null
                    ? "has another cluster key, or only one side has a key"
                    : "has no identity, another than the trusted one, or another cluster key";
            reportRefusal(nowNs, from, notice, what);
          }
        }
        case WRONG_NAME -> reportRefusal(nowNs, from, notice, "has another name");
        case UNTRUSTED ->
            reportRefusal(nowNs, from, notice, "does not trust this node's key under its name");
        case FULL -> reportRefusal(nowNs, from, notice, "is at its limit of peers");
        case NAME_IN_USE ->
            reportRefusal(
                nowNs, from, notice, "serves a newer live node that has this node's name");
        default -> reportRefusal(nowNs, from, notice, "speaks another version of the wire format");
      }
    }
  }

  /** Ends a session that is too old, or whose keys must not be used again. */
  void endIfExpired(long nowNs) {
    if (connection == null) {
      return;
    }
    // Whether it is idle matters only once it is old, and takes time to find out.
    if (connection.paths.isKeyPhaseAheadOfPeer()
        || nowNs >= sessionEndNs(false)
        || (nowNs >= sessionEndNs(true)
            && peer.outbox.unsettledMessages() == 0
            && !connection.receiver.awaitsMessages()
            && connection.receiver.confirms.isDrained())) {
      disconnect(peer.failureDetector.isUp());
    }
  }

  /** When the session ends at the latest, unless the peer is heard again. */
  long sessionDeadlineNs() {
    return connection == null ? Time.NEVER : sessionEndNs(false);
  }

  /** Sends a hello, or has the connection ping, if one is due. Returns the bytes sent. */
  int dialOrPing(long nowNs, Transmitter out) {
    List<PathAddress> better = lookForBetterWay();
    if (nowNs < deadlineNs(nowNs)) {
      return 0;
    }
    probedNs = nowNs;
    List<PathAddress> ways = switching ? better : ways();
    // A look-up may replace the listed address, so each address first gets its turn.
    if (listed && !switching && (dialer == null || dialer.hasTried(ways))) {
      shared.listener.addressWanted(peer.name());
    }
    // A ping can go only to the session's address, and a hello to any.
    if (dialer == null
        && !ways.isEmpty()
        && (connection == null || !ways.equals(List.of(connection.paths.address())))) {
      dialer = new Dialer(peer, connection == null && dialQuickly);
    }
    if (dialer != null) {
      return dialer.sendHello(nowNs, ways, out);
    }
    dialQuickly &= connection != null;
    if (connection != null) {
      connection.primary().recovery.onSuspected(nowNs);
      connection.primary().ping();
    }
    return 0;
  }

  long deadlineNs(long nowNs) {
    boolean up = peer.failureDetector.isUp();
    if (!listed && !up && peer.outbox.unsettledMessages() == 0) {
      return Time.NEVER;
    }
    if (dialer != null) {
      return Math.min(dialer.quickDueNs(), probedNs + probePeriodNs());
    }
    if (connection == null && dialQuickly && address() != null) {
      return nowNs;
    }
    return connection != null && up ? Time.NEVER : probedNs + probePeriodNs();
  }

  private long sessionEndNs(boolean idle) {
    return lifetime.endNs(peer.failureDetector.heardNs(), peer.stallTimeoutNs(), idle);
  }

  private void tryAddress(InetSocketAddress address, boolean quickly) {
    if (!address.equals(addresses.first)) {
      addresses.setFirst(address);
      if (dialer != null && !quickly) {
        dialer.onNewAddress();
      } else if (connection == null || !connection.paths.leadsTo(address)) {
        stopDialing();
        dialer = new Dialer(peer, quickly);
      }
    }
  }

  private long probePeriodNs() {
    long silenceNs = Math.max(0, probedNs - peer.failureDetector.heardNs());
    Prices prices = shared.settings().policy().prices();
    long cheapestNs = Tuner.probePeriodNs(prices, peer.outbox.unsettledMessages(), silenceNs);
    long ofBudgetNs =
        peer.context.budget().minProbePeriodNs(probedNs, peer.outbox.unsettledMessages() > 0);
    return Math.max(
        Math.max(MIN_PROBE_PERIOD_NS, ofBudgetNs), Math.min(MAX_PROBE_PERIOD_NS, cheapestNs));
  }

  /** Where hellos go: to the listed addresses over each link, and to where the peer last was. */
  private List<PathAddress> ways() {
    Set<PathAddress> ways = new LinkedHashSet<>(addresses.candidates());
    if (connection != null) {
      ways.addAll(connection.paths.addresses());
    } else if (lastAddress != null) {
      ways.add(lastAddress);
    }
    ways.removeIf(way -> !shared.links.isUp(way.link()));
    return List.copyOf(ways);
  }

  /** A peer that takes one path at a time is called over the better ways, until one answers. */
  private List<PathAddress> lookForBetterWay() {
    List<PathAddress> better =
        connection != null && peer.failureDetector.isUp()
            ? connection.paths.betterAddresses()
            : List.of();
    if (better.isEmpty() && switching) {
      stopDialing();
    } else if (!better.isEmpty() && dialer == null) {
      dialer = new Dialer(peer, true);
      switching = true;
    }
    return better;
  }

  private void reportRefusal(long nowNs, InetSocketAddress from, Notice notice, String what) {
    String text = "the node at " + from.getHostString() + ":" + from.getPort() + " " + what;
    boolean clash = notice.reason() == Notice.Reason.NAME_IN_USE;
    refusal =
        switching
            ? refusal
            : new Trouble(clash ? Trouble.Cause.NAME_CLASH : Trouble.Cause.REFUSED, text);
    shared.warn(nowNs, notice.reason(), () -> "cannot reach " + peer.name() + ": " + text);
  }

  private void stopDialing() {
    switching = false;
    if (dialer != null) {
      dialer.handshakes.clear();
      dialer = null;
    }
  }
}
