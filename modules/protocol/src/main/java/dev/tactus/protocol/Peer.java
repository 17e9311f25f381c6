package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.protocol.cost.ClosedLoopDetector;
import dev.tactus.protocol.cost.CostLedger;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.heartbeat.FailureDetector;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.RttEstimator;
import dev.tactus.protocol.session.LastReceived;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.receive.PeerInbox;
import dev.tactus.protocol.sr.send.PeerOutbox;
import dev.tactus.protocol.sr.send.SendScheduler;
import java.net.InetSocketAddress;

/** All that is known of one other node, whether or not a session with it is open. */
final class Peer {
  /** A peer's turn ends after so many bytes, so that a backlog delays no other peer for long. */
  private static final int TURN_BYTES = 64 * 1024;

  private static final long LONG_WAIT_NS = 10 * Time.SECOND;
  private static final long LONG_WAIT_UNMEASURED_NS = 60 * Time.SECOND;

  final EndpointContext shared;
  final PeerContext context;
  final SendScheduler scheduler;
  final PeerOutbox outbox;
  final PeerInbox inbox;
  final FailureDetector liveness;
  final SessionManager contact;
  final TroubleDetector diagnosis;
  final PeerScheduler.Slot slot;

  private final PendingHandshakes lobby;
  private long incarnation;
  private long handlerRetries;

  /** Since when messages have waited for a peer that is not up, or never. */
  private long missedSinceNs = Time.NEVER;

  Peer(long nowNs, EndpointContext shared, PendingHandshakes lobby, String name, long incarnation) {
    this.lobby = lobby;
    this.shared = shared;
    this.incarnation = incarnation;
    EndpointSettings settings = shared.settings();
    slot = shared.agenda.new Slot(this);
    context =
        new PeerContext(
            name, shared.events, new CostLedger(), new LinkEstimates(), new ClosedLoopDetector());
    scheduler = new SendScheduler(context, shared.policies);
    outbox = new PeerOutbox(context, shared.policies, scheduler);
    inbox = new PeerInbox(context, settings.limits(), shared.room, slot::wake);
    liveness = new FailureDetector(nowNs, settings.detectWithinNs());
    contact = new SessionManager(this);
    diagnosis = new TroubleDetector(this);
  }

  String name() {
    return context.peer();
  }

  TransportParameters greeting() {
    return TransportParameters.of(shared.settings(), incarnation, contact.nextGeneration())
        .with(contact.lastReceived());
  }

  /** Starts over, and returns true, if a new session's handshake shows that we were rolled back. */
  boolean checkRollback(long nowNs, Session session) {
    LastReceived theirs = session.terms().theirs().lastReceived();
    boolean rolledBack =
        theirs != null
            && theirs.incarnation() == incarnation
            && contact.sentHistory().contradicts(theirs);
    if (rolledBack) {
      onRolledBack(nowNs);
    }
    return rolledBack;
  }

  void receive(long nowNs, Connection connection, InetSocketAddress from, Session.Packet packet) {
    onHeard(nowNs);
    if (connection.isPeerRolledBack()) {
      return;
    }
    connection.receive(nowNs, from, packet);
    if (connection.isRolledBack()) {
      onRolledBack(nowNs);
    } else if (connection.goodbyeHeard()) {
      contact.disconnect(false);
      suspect(nowNs);
    } else if (connection.receiver.isLimitIgnored()) {
      contact.disconnect(true);
    }
  }

  /** An authentic packet has come whose number was seen before. */
  void onDuplicate(long nowNs, Connection connection, InetSocketAddress from) {
    if (nowNs - liveness.heardNs() > Time.SECOND) {
      connection.primary().onStaleDuplicate(nowNs, from);
      slot.wake();
    } else if (connection.isPeerRolledBack()) {
      slot.wake();
    }
  }

  /** A time that no exchange over this link needs, even with several losses. */
  long longWaitNs() {
    RttEstimator roundTrip = context.link().roundTrip();
    return roundTrip.isMeasured()
        ? Math.max(LONG_WAIT_NS, 8 * roundTrip.overdueNs())
        : LONG_WAIT_UNMEASURED_NS;
  }

  /** The same, and also longer than any silence that the user expects. */
  long patienceNs() {
    return Math.max(longWaitNs(), 2 * shared.settings().detectWithinNs());
  }

  /** Ends a session that holds room to no purpose. It is called while another stream lacks room. */
  void yieldRoom(long nowNs) {
    Connection connection = contact.connection();
    if (connection == null) {
      return;
    }
    if (!liveness.isUp()
        || diagnosis.isCutOneWay()
        || connection.receiver.stalledForNs(nowNs) > patienceNs()) {
      contact.disconnect(liveness.isUp());
      slot.wake();
    }
  }

  void onHeard(long nowNs) {
    if (liveness.onHeard(nowNs)) {
      Connection connection = contact.connection();
      if (connection != null) {
        connection.primary().recovery.restart(nowNs);
      }
      missedSinceNs = Time.NEVER;
      shared.events.peerChanged(name(), PeerEvent.UP);
    }
    slot.wake();
  }

  /** This process was paused until now. */
  void excuse(long nowNs, long pausedNs) {
    contact.endIfSpent(nowNs);
    liveness.excuse(nowNs, pausedNs);
    Connection connection = contact.connection();
    if (connection != null) {
      connection.primary().recovery.excuse(nowNs);
    }
  }

  /** Runs the timers, takes one turn at sending, and returns the bytes sent. */
  int poll(long nowNs, Transmitter out) {
    if (liveness.isSilentTooLong(nowNs)) {
      suspect(nowNs);
    }
    if (liveness.state() == PeerState.CONNECTING && outbox.openMessages() > 0) {
      // A first handshake is given its round trips before it counts as silence.
      missedSinceNs = Math.min(missedSinceNs, nowNs + context.link().roundTrip().overdueNs());
    }
    outbox.onTime(nowNs, silentSinceNs(), this::circumstance);
    endSessionIfDue(nowNs, out);
    int sent = contact.reachOut(nowNs, out);
    boolean check = liveness.takeCheck(nowNs);
    long deadlineNs = Math.min(liveness.deadlineNs(), contact.deadlineNs(nowNs));
    Connection connection = contact.connection();
    if (connection != null) {
      if (check) {
        connection.primary().ping();
      }
      sent += takeTurn(nowNs, connection, out) + connection.primary().ackDuplicate(nowNs, out);
      deadlineNs = Math.min(deadlineNs, connection.deadlineNs(liveness.isUp()));
    }
    diagnosis.onTime(nowNs);
    deadlineNs =
        Math.min(deadlineNs, Math.min(diagnosis.deadlineNs(), contact.sessionDeadlineNs()));
    // Planning takes time, so it is done when no datagram waits for this poll to end.
    if (sent == 0 && scheduler.review(nowNs)) {
      slot.wake();
    }
    slot.wakeAt(Math.min(deadlineNs, outbox.deadlineNs(silentSinceNs())));
    return sent;
  }

  boolean isDrained() {
    Connection connection = contact.connection();
    return outbox.openMessages() == 0
        && (connection == null || !liveness.isUp() || connection.receiver.isDrained());
  }

  /** Fails what is unconfirmed, and lets go of everything. */
  void end(Failure.Cause cause, String detail) {
    outbox.failAll(cause, detail + circumstance());
    contact.disconnect(false);
    inbox.forgetAll();
    slot.cancel();
  }

  /** Forgets what the peer has sent, and lets it see a restart, so that it marks its repeats. */
  void startOver() {
    lobby.removeAll(name());
    contact.disconnect(liveness.isUp());
    inbox.forgetAll();
    incarnation = shared.random.nextLong();
    slot.wake();
  }

  void countHandlerRetry() {
    handlerRetries++;
  }

  PeerReport report() {
    CostLedger ledger = context.ledger();
    Tuner tuner = scheduler.tuner();
    Prices prices = shared.settings().policy().prices();
    return new PeerReport(
        name(),
        liveness.state(),
        contact.address(),
        diagnosis.trouble(),
        ledger.traffic(),
        outbox.report(),
        handlerRetries,
        contact.report(),
        ledger.bill(prices, tuner.plan().costPerMessage(), reason(tuner)));
  }

  private void endSessionIfDue(long nowNs, Transmitter out) {
    Connection connection = contact.connection();
    if (connection != null && connection.isPeerRolledBack()) {
      warnOfRollback(nowNs, name() + " has gone back to an earlier state");
      connection.sayRollback(nowNs, out);
      // A peer that does not hear of it reuses its sequences, which must not count as repeats.
      startOver();
    }
    contact.endIfSpent(nowNs);
  }

  private void onRolledBack(long nowNs) {
    warnOfRollback(nowNs, "this node has gone back to an earlier state than " + name() + " saw");
    long mask = shared.random.nextLong();
    outbox.renewEpochs(nowNs, mask);
    shared.policies.renewEpoch(shared.random.nextLong());
    shared.events.rolledBack(name(), mask);
    startOver();
  }

  private void warnOfRollback(long nowNs, String what) {
    shared.warn(
        nowNs,
        SessionLifetime.class,
        () -> what + ", as a machine does that is restored from a snapshot; a new session begins");
  }

  private String reason(Tuner tuner) {
    return switch (liveness.state()) {
      case UP -> tuner.reason();
      case CONNECTING -> "The peer has not answered yet, so messages wait and hellos go out.";
      case SUSPECTED -> "The peer is silent, so messages wait and only probes are worth sending.";
    };
  }

  private int takeTurn(long nowNs, Connection connection, Transmitter out) {
    connection.onTime(nowNs, liveness.isUp());
    liveness.expect(connection.requestedBeatNs());
    liveness.spaceChecks(context.link().pingSpacingNs());
    if (!liveness.isUp()) {
      return connection.transmitWhileSuspected(nowNs, out);
    }
    int sent = 0;
    while (sent < TURN_BYTES) {
      int length = connection.transmit(nowNs, out);
      if (length == 0) {
        return sent;
      }
      sent += length;
    }
    slot.wake();
    return sent;
  }

  private void suspect(long nowNs) {
    missedSinceNs = Math.min(silentSinceNs(), nowNs);
    liveness.suspect();
    contact.onSuspected(nowNs);
    shared.events.peerChanged(name(), PeerEvent.SUSPECTED);
  }

  private long silentSinceNs() {
    Connection connection = contact.connection();
    return liveness.isUp() && connection != null
        ? connection.primary().recovery.overdueSinceNs()
        : missedSinceNs;
  }

  /** What a failure should add about the peer, to help find the cause. */
  private String circumstance() {
    Trouble trouble = diagnosis.trouble();
    if (trouble != null) {
      return "; " + trouble.text();
    }
    return switch (liveness.state()) {
      case UP -> "";
      case SUSPECTED -> "; " + name() + " is silent";
      case CONNECTING -> "; " + name() + " has never answered: check its address and the key";
    };
  }
}
