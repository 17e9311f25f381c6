package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.DetectionTime;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.PeerState;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.api.Trouble;
import dev.tactus.protocol.budget.BudgetAccount;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.cost.CostLedger;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.heartbeat.DetectionTuner;
import dev.tactus.protocol.heartbeat.FailureDetector;
import dev.tactus.protocol.path.RttEstimator;
import dev.tactus.protocol.session.LastReceived;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.receive.PeerInbox;
import dev.tactus.protocol.sr.send.PeerOutbox;
import dev.tactus.protocol.sr.send.SendScheduler;
import java.util.List;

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
  final DetectionTuner detection;
  final FailureDetector failureDetector;
  final SessionManager sessions;
  final TroubleDetector troubleDetector;
  final PeerScheduler.Slot slot;

  private final PendingHandshakes pendingHandshakes;
  private long incarnation;
  private long handlerRetries;

  /** Since when messages have waited for a peer that is not up, or never. */
  private long missedSinceNs = Time.NEVER;

  Peer(
      long nowNs,
      EndpointContext shared,
      PendingHandshakes pendingHandshakes,
      String name,
      long incarnation) {
    this.pendingHandshakes = pendingHandshakes;
    this.shared = shared;
    this.incarnation = incarnation;
    EndpointSettings settings = shared.settings();
    slot = shared.peerScheduler.new Slot(this);
    context = new PeerContext(name, shared.listener, new PeerBudget(shared.budget));
    scheduler = new SendScheduler(context, shared.policies);
    outbox = new PeerOutbox(context, shared.policies, scheduler);
    inbox = new PeerInbox(context, settings.limits(), shared.receiveBuffer, slot::wake);
    detection =
        new DetectionTuner(settings.detectWithinNs(), settings.policy().prices(), context.link());
    failureDetector = new FailureDetector(nowNs, detection);
    sessions = new SessionManager(this);
    troubleDetector = new TroubleDetector(this);
  }

  String name() {
    return context.peer();
  }

  TransportParameters transportParameters(long nowNs) {
    return shared
        .transportParameters(nowNs, incarnation, sessions.nextGeneration())
        .with(sessions.lastReceived());
  }

  /** Takes a new incarnation, and returns true, if a handshake shows that we were rolled back. */
  boolean checkRollback(long nowNs, Session session) {
    LastReceived theirs = session.terms().theirs().lastReceived();
    boolean rolledBack =
        theirs != null
            && theirs.incarnation() == incarnation
            && sessions.sentHistory().contradicts(theirs);
    if (rolledBack) {
      onRolledBack(nowNs);
    }
    return rolledBack;
  }

  void receive(
      long nowNs,
      Connection connection,
      SessionPath path,
      PathAddress from,
      Session.Packet packet) {
    onHeard(nowNs);
    if (connection.isPeerRolledBack()) {
      return;
    }
    connection.receive(nowNs, path, from, packet);
    if (connection.isRolledBack()) {
      onRolledBack(nowNs);
    } else if (connection.goodbyeReceived()) {
      sessions.disconnect(false);
      suspect(nowNs);
    } else if (connection.isLimitIgnored()) {
      sessions.disconnect(true);
    }
  }

  /** An authentic packet has come whose number was seen before. */
  void onDuplicate(long nowNs, Connection connection, SessionPath path, PathAddress from) {
    if (nowNs - failureDetector.heardNs() > Time.SECOND) {
      path.onStaleDuplicate(nowNs, from);
      slot.wake();
    } else if (connection.isPeerRolledBack()) {
      slot.wake();
    }
  }

  /** Counts so many datagrams of a handshake against the budgets, that of their link too. */
  void spendOnHandshake(long nowNs, PathAddress address, int length, int datagrams) {
    int carried = length + shared.links.framingBytes(address.link());
    context.budget().spend(nowNs, address.remote(), carried, datagrams);
    BudgetAccount ofLink = shared.links.account(address.link());
    if (ofLink != null) {
      ofLink.spend(nowNs, (long) datagrams * BudgetAccount.ipBytes(address.remote(), carried));
    }
  }

  /** A time that no exchange over this link needs, even with several losses. */
  long longWaitNs() {
    RttEstimator rtt = context.link().rtt();
    return rtt.isMeasured()
        ? Math.max(LONG_WAIT_NS, 8 * rtt.probeTimeoutNs())
        : LONG_WAIT_UNMEASURED_NS;
  }

  /**
   * How long a peer may make no progress: {@link #longWaitNs}, or twice {@code detectWithin} if
   * that is longer.
   */
  long stallTimeoutNs() {
    long ofBudgetNs = DetectionTime.allowing(context.budget().minHeartbeatNs());
    return Math.max(longWaitNs(), 2 * Math.max(shared.settings().detectWithinNs(), ofBudgetNs));
  }

  /**
   * Ends a session that holds buffer space and makes no progress. It is called while another stream
   * lacks space.
   */
  void endSessionIfStalled(long nowNs) {
    Connection connection = sessions.connection();
    if (connection == null) {
      return;
    }
    if (!failureDetector.isUp()
        || troubleDetector.isCutOneWay()
        || connection.receiver.stalledForNs(nowNs) > stallTimeoutNs()) {
      sessions.disconnect(failureDetector.isUp());
      slot.wake();
    }
  }

  void onHeard(long nowNs) {
    if (failureDetector.onHeard(nowNs)) {
      Connection connection = sessions.connection();
      if (connection != null) {
        connection.paths.restart(nowNs);
      }
      missedSinceNs = Time.NEVER;
      shared.listener.peerChanged(name(), PeerEvent.UP);
    }
    slot.wake();
  }

  /** This process was paused until now, which must not count against the peer. */
  void onProcessPaused(long nowNs, long pausedNs) {
    sessions.endIfExpired(nowNs);
    failureDetector.onProcessPaused(nowNs, pausedNs);
    Connection connection = sessions.connection();
    if (connection != null) {
      connection.paths.onProcessPaused(nowNs);
    }
  }

  /** Runs the timers, takes one turn at sending, and returns the bytes sent. */
  int poll(long nowNs, Transmitter out) {
    if (failureDetector.isSilentTooLong(nowNs)) {
      context.budget().onSilence(nowNs);
      suspect(nowNs);
    }
    if (failureDetector.state() == PeerState.CONNECTING && outbox.unsettledMessages() > 0) {
      // A first handshake is given its round trips before it counts as silence.
      missedSinceNs = Math.min(missedSinceNs, nowNs + context.link().rtt().probeTimeoutNs());
    }
    outbox.onTime(nowNs, silentSinceNs(), this::failureHint);
    long silentUntilNs = context.budget().silentUntilNs();
    if (nowNs < silentUntilNs) {
      troubleDetector.onTime(nowNs);
      slot.wakeAt(Math.min(silentUntilNs, outbox.deadlineNs(silentSinceNs())));
      return 0;
    }
    endSessionIfDue(nowNs, out);
    int sent = sessions.dialOrPing(nowNs, out);
    boolean check = failureDetector.pollPing(nowNs);
    long deadlineNs = Math.min(failureDetector.deadlineNs(), sessions.deadlineNs(nowNs));
    Connection connection = sessions.connection();
    if (connection != null) {
      if (check) {
        connection.primary().ping();
      }
      sent += takeTurn(nowNs, connection, out) + connection.paths.ackDuplicates(nowNs, out);
      deadlineNs = Math.min(deadlineNs, connection.deadlineNs(nowNs, failureDetector.isUp()));
    }
    troubleDetector.onTime(nowNs);
    deadlineNs =
        Math.min(deadlineNs, Math.min(troubleDetector.deadlineNs(), sessions.sessionDeadlineNs()));
    // Planning takes time, so it is done when no datagram waits for this poll to end.
    if (sent == 0 && scheduler.review(nowNs)) {
      slot.wake();
    }
    slot.wakeAt(Math.min(deadlineNs, outbox.deadlineNs(silentSinceNs())));
    return sent;
  }

  boolean isDrained() {
    Connection connection = sessions.connection();
    return outbox.unsettledMessages() == 0
        && (connection == null
            || !failureDetector.isUp()
            || connection.receiver.confirms.isDrained());
  }

  /** Fails what is unconfirmed, and lets go of everything. */
  void end(Failure.Cause cause, String detail) {
    outbox.failAll(cause, detail + failureHint());
    sessions.disconnect(false);
    context.budget().setActive(false);
    inbox.forgetAll();
    slot.cancel();
  }

  /**
   * Forgets what the peer has sent, and takes a new incarnation, so that it marks what it sends
   * again.
   */
  void resetIncarnation() {
    pendingHandshakes.removeAll(name());
    sessions.disconnect(failureDetector.isUp());
    inbox.forgetAll();
    incarnation = shared.random.nextLong();
    slot.wake();
  }

  void countHandlerRetry() {
    handlerRetries++;
  }

  PeerReport report() {
    CostLedger ledger = context.ledger();
    Connection connection = sessions.connection();
    Tuner tuner = scheduler.tuner();
    Prices prices = shared.settings().policy().prices();
    return new PeerReport(
        name(),
        failureDetector.state(),
        sessions.address(),
        troubleDetector.trouble(),
        ledger.traffic(),
        outbox.report(),
        handlerRetries,
        sessions.report(),
        ledger.bill(prices, tuner.plan().costPerMessage(), reason(tuner)),
        ledger.paths(connection == null ? List.of() : connection.paths.report()));
  }

  private void endSessionIfDue(long nowNs, Transmitter out) {
    Connection connection = sessions.connection();
    if (connection != null && connection.isPeerRolledBack()) {
      warnOfRollback(nowNs, name() + " has gone back to an earlier state");
      connection.sendRollback(nowNs, out);
      // A peer that does not hear of it reuses its sequences, which must not count as repeats.
      resetIncarnation();
    }
    sessions.endIfExpired(nowNs);
  }

  private void onRolledBack(long nowNs) {
    warnOfRollback(nowNs, "this node has gone back to an earlier state than " + name() + " saw");
    long mask = shared.random.nextLong();
    outbox.renewEpochs(nowNs, mask);
    shared.policies.renewEpoch(shared.random.nextLong());
    shared.listener.rolledBack(name(), mask);
    resetIncarnation();
  }

  private void warnOfRollback(long nowNs, String what) {
    shared.warn(
        nowNs,
        SessionLifetime.class,
        () -> what + ", as a machine does that is restored from a snapshot; a new session begins");
  }

  private String reason(Tuner tuner) {
    Connection connection = sessions.connection();
    return switch (failureDetector.state()) {
      case UP ->
          tuner.reason()
              + (connection == null ? "" : connection.paths.reason())
              + (tuner.plannedRate() == 0 || detection.isChosenByCost()
                  ? " " + detection.reason()
                  : "");
      case CONNECTING -> "The peer has not answered yet, so messages wait and hellos go out.";
      case SUSPECTED -> "The peer is silent, so messages wait and only probes are worth sending.";
    };
  }

  private int takeTurn(long nowNs, Connection connection, Transmitter out) {
    connection.onTime(nowNs, failureDetector.isUp());
    failureDetector.setExpectedPeriod(connection.expectedHeartbeatNs());
    if (!failureDetector.isUp()) {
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
    failureDetector.suspect();
    sessions.onSuspected(nowNs);
    shared.listener.peerChanged(name(), PeerEvent.SUSPECTED);
  }

  private long silentSinceNs() {
    Connection connection = sessions.connection();
    return failureDetector.isUp() && connection != null
        ? connection.primary().recovery.overdueSinceNs()
        : missedSinceNs;
  }

  /** What a failure should add about the peer, to help find the cause. */
  private String failureHint() {
    Trouble trouble = troubleDetector.trouble();
    if (trouble != null) {
      return "; " + trouble.text();
    }
    return switch (failureDetector.state()) {
      case UP -> "";
      case SUSPECTED -> "; " + name() + " is silent";
      case CONNECTING -> "; " + name() + " has never answered: check its address and the key";
    };
  }
}
