package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.budget.BudgetExchange;
import dev.tactus.protocol.budget.PeerBudget;
import dev.tactus.protocol.heartbeat.DetectionTuner;
import dev.tactus.protocol.heartbeat.Heartbeat;
import dev.tactus.protocol.path.BlackHoleDetector;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.receive.RepairReceiver;
import dev.tactus.protocol.sr.receive.SessionReceiver;
import dev.tactus.protocol.sr.send.SendScheduler;
import dev.tactus.protocol.sr.send.SessionSender;
import dev.tactus.protocol.sr.strategy.SendStrategy.Clock;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * The protocol state of one session. It hands each received frame to the layer that reads it, and
 * has the layers fill outgoing packets. Streams and heartbeats belong to the session; packet
 * numbers, acks and congestion control belong to each of its paths.
 */
final class Connection {
  /** GOODBYE and ROLLBACK are never acked, so each is sent several times. */
  private static final int FINAL_COPIES = 3;

  final Session session;
  final SessionSender sender;
  final SessionReceiver receiver;

  private final EndpointContext shared;
  private final PeerContext context;
  private final SendScheduler scheduler;
  private final DetectionTuner detection;
  private final Heartbeat heartbeat;
  private final BudgetExchange budgetExchange;

  /** The first is the primary path. The wire format has no way yet to open another. */
  private final List<SessionPath> paths;

  private boolean dataHeld;
  private boolean goodbyeReceived;
  private boolean rollbackReceived;

  Connection(long nowNs, Peer peer, Session session, InetSocketAddress address, boolean restarted) {
    this.session = session;
    shared = peer.shared;
    context = peer.context;
    scheduler = peer.scheduler;
    detection = peer.detection;
    paths = List.of(new SessionPath(peer, session, address));
    heartbeat = new Heartbeat(nowNs, this::onHeartbeat);
    TransportParameters theirs = session.terms().theirs();
    budgetExchange =
        new BudgetExchange(nowNs, context.budget(), theirs.has(Capability.BUDGET), theirs.budget());
    if (budgetExchange.isIgnored()) {
      shared.remind(nowNs, BudgetExchange.class, () -> context.peer() + BudgetExchange.ADVICE);
    }
    sender = peer.outbox.connect(primary().recovery, theirs, restarted);
    receiver = peer.inbox.connect(theirs.incarnation());
    if (shared.draining) {
      receiver.confirms.drain();
    }
  }

  SessionPath primary() {
    return paths.get(0);
  }

  InetSocketAddress address() {
    return primary().validator.address();
  }

  boolean isKeyPhaseAheadOfPeer() {
    Path path = primary().recovery;
    return session.isKeyPhaseAheadOfPeer(path.nextNumber(), path.largestAcked());
  }

  boolean goodbyeReceived() {
    return goodbyeReceived;
  }

  /** Whether this node has turned out to be in an earlier state than the peer has seen of it. */
  boolean isRolledBack() {
    return rollbackReceived || primary().isUnsentPacketAcked();
  }

  boolean isPeerRolledBack() {
    return session.hasPeerReusedNumber() || receiver.isSenderRolledBack();
  }

  long expectedHeartbeatNs() {
    return heartbeat.expectedPeriodNs();
  }

  /** What the ledger shows of a session. */
  record Stats(
      long heartbeatPeriodNs,
      long requestedPeriodNs,
      int datagramSize,
      long window,
      long capacity,
      long queueingDelayNs) {}

  Stats stats() {
    long askedNs = Math.min(heartbeat.askedPeriodNs(), scheduler.periodNs(Clock.PEER_REQUESTS));
    Path path = primary().recovery;
    return new Stats(
        heartbeat.periodNs(),
        askedNs,
        path.datagramSize(),
        path.congestionWindow(),
        path.capacity(),
        path.queueingDelay());
  }

  void receive(long nowNs, InetSocketAddress from, Session.Packet packet) {
    SessionPath path = primary();
    boolean inOrder = path.onPacket(nowNs, from, packet);
    boolean accepted = false;
    try {
      int allowed = packet.body().u8();
      // A gap is evidence of loss, which the sender needs at once.
      int ackDelay =
          inOrder || allowed == AckDelay.NONE ? allowed : Math.min(allowed, AckDelay.AFTER_HANDLER);
      receiver.beginPacket(packet.number(), allowed);
      while (packet.body().remaining() > 0 && !isRolledBack() && !path.isAckedTooEarly()) {
        readFrame(nowNs, path, packet.number(), packet.body());
      }
      receiver.readRecovered(nowNs);
      accepted = !receiver.refusedPacket() && !path.isAckedTooEarly();
      if (receiver.refusedPacket()) {
        shared.countDrop(DropReason.OVERLOAD);
      } else if (accepted && ackDelay != AckDelay.NONE) {
        path.recovery.ackTracker().ackBy(nowNs + receiver.endPacket(ackDelay));
      }
    } catch (MalformedException e) {
      shared.countDrop(DropReason.VIOLATION);
      shared.warn(nowNs, DropReason.VIOLATION, () -> context.peer() + " sent " + e.getMessage());
    }
    path.recovery.ackTracker().onPacket(nowNs, packet.number(), accepted);
  }

  /** Runs the timers, and tells the heartbeat layer which periods the plans need. */
  void onTime(long nowNs, boolean up) {
    long steadyNs = scheduler.periodNs(Clock.PEER_HEARTBEATS);
    reviewDetection(nowNs, Math.min(shared.policies.pinnedHeartbeatNs(), steadyNs));
    heartbeat.requestPeriod(detection.periodNs(), steadyNs != Time.NEVER);
    budgetExchange.onTime(nowNs);
    heartbeat.setOwnPeriod(scheduler.periodNs(Clock.OWN_HEARTBEATS));
    heartbeat.setMinPeriod(primary().recovery.heartbeatSpacingNs());
    receiver.requests().setDemand(shared.demand);
    scheduler.setHeartbeats(heartbeat.periodNs(), detection.periodNs());
    receiver.onTime(nowNs);
    sender.onTime(nowNs, primary().recovery);
    for (int i = 0; up && i < paths.size(); i++) {
      SessionPath path = paths.get(i);
      path.onTime(nowNs, hasData(nowNs, path));
      if (path.recovery.blackHole().isPresent()) {
        shared.warn(
            nowNs,
            BlackHoleDetector.class,
            () -> "toward " + context.peer() + ", " + BlackHoleDetector.ADVICE);
      }
    }
  }

  /** Sends the next datagram to a peer that is up, and returns its length, or 0 if none is due. */
  int transmit(long nowNs, Transmitter out) {
    int length = 0;
    for (int i = 0; length == 0 && i < paths.size(); i++) {
      length = transmit(nowNs, paths.get(i), out);
    }
    return length;
  }

  /** Sends what goes even to a suspected peer: a ping, and what SR_s and SR_r repeat. */
  int transmitWhileSuspected(long nowNs, Transmitter out) {
    SessionPath path = primary();
    boolean dataDue = nowNs >= sender.senderDrivenDueNs();
    if (!path.isPingDue() && !dataDue && nowNs < receiver.requests().dueNs()) {
      return 0;
    }
    PacketBuilder packet = path.begin(nowNs);
    path.recovery.writeAck(nowNs, packet, false);
    receiver.requests().write(nowNs, packet);
    if (dataDue) {
      sender.writeSenderDriven(nowNs, path.recovery, packet);
    }
    path.writePing();
    return path.send(out);
  }

  void sendGoodbye(long nowNs, Transmitter out) {
    receiver.confirms.drain();
    for (int i = 0; i < FINAL_COPIES; i++) {
      PacketBuilder packet = primary().begin(nowNs);
      packet.out().u8(FrameType.GOODBYE);
      primary().recovery.writeAck(nowNs, packet, false);
      receiver.confirms.write(nowNs, packet);
      primary().send(out);
    }
  }

  void sendRollback(long nowNs, Transmitter out) {
    for (int i = 0; i < FINAL_COPIES; i++) {
      primary().begin(nowNs).out().u8(FrameType.ROLLBACK).varint(0);
      primary().send(out);
    }
  }

  long deadlineNs(boolean up) {
    long deadlineNs = Math.min(sender.deadlineNs(), receiver.requests().dueNs());
    if (!up) {
      return Math.min(deadlineNs, sender.senderDrivenDueNs());
    }
    boolean dataWaits = !dataHeld && sender.hasData();
    for (int i = 0; i < paths.size(); i++) {
      Path path = paths.get(i).recovery;
      deadlineNs = Math.min(deadlineNs, Math.min(confirmsDueNs(path), path.deadlineNs(dataWaits)));
    }
    return Math.min(deadlineNs, heartbeat.dueNs());
  }

  private void reviewDetection(long nowNs, long fixedPeriodNs) {
    if (detection.isReviewDue(nowNs, fixedPeriodNs)) {
      Prices prices = scheduler.mostUrgentPrices();
      PeerBudget budget = context.budget();
      double perByte = budget.perByte(nowNs, prices);
      detection.review(
          nowNs, new DetectionTuner.Terms(prices, perByte, budget.minHeartbeatNs(), fixedPeriodNs));
    }
  }

  private void readFrame(long nowNs, SessionPath path, long packetNumber, WireReader in)
      throws MalformedException {
    int type = in.u8();
    if (RepairReceiver.reads(type) && session.terms().theirs().has(Capability.REPAIR)) {
      receiver.readRepairFrame(nowNs, type, in);
      return;
    }
    if (path.readFrame(nowNs, type, in)
        || receiver.readFrame(nowNs, type, in)
        || sender.readFrame(nowNs, type, in)
        || heartbeat.readFrame(packetNumber, type, in)
        || budgetExchange.readFrame(nowNs, packetNumber, type, in)) {
      return;
    }
    switch (type) {
      case FrameType.PADDING -> in.skip(in.remaining());
      case FrameType.GOODBYE -> goodbyeReceived = true;
      case FrameType.ROLLBACK -> rollbackReceived = true;
      default -> in.skipUnknownFrame(type);
    }
  }

  private void onHeartbeat() {
    scheduler.onHeartbeat();
    receiver.requests().onHeartbeat();
  }

  private int transmit(long nowNs, SessionPath path, Transmitter out) {
    int length = path.sendChallenge(nowNs, out);
    if (length > 0) {
      return length;
    }
    // The request for heartbeats goes without data. If a black hole took it along with large
    // datagrams, the peer would be too quiet for us to learn of that loss.
    boolean asking = heartbeat.isRequestDue();
    boolean waiting = hasData(nowNs, path);
    if (!waiting) {
      path.recovery.onIdle();
    }
    boolean data = !asking && waiting && (path.isProbeDue() || path.recovery.canSendData(nowNs));
    if (!data && !hasControl(nowNs, path)) {
      return 0;
    }
    length = data ? path.sendMtuProbe(nowNs, out) : 0;
    if (length > 0) {
      return length;
    }
    PacketBuilder packet = path.begin(nowNs);
    if (!data || !sender.needsWholePacket(packet)) {
      writeControl(nowNs, path, packet, data);
    }
    if (data) {
      sender.writeData(nowNs, path.recovery, packet);
    }
    if (!asking) {
      path.writeProbe();
    }
    path.recovery.requestAckIfDue(nowNs, packet);
    path.recovery.watchForBlackHole(packet);
    return path.send(out);
  }

  private long confirmsDueNs(Path path) {
    return path.canSendControl() ? receiver.confirms.dueNs() : Time.NEVER;
  }

  /**
   * Data that a black hole or a spent budget holds back needs no timer: the next heartbeat brings a
   * poll.
   */
  private boolean hasData(long nowNs, SessionPath path) {
    dataHeld = path.recovery.blackHole().holdsData(nowNs) || nowNs < context.budget().dataDueNs();
    return !dataHeld && sender.hasData();
  }

  private boolean hasControl(long nowNs, SessionPath path) {
    return path.hasControl(nowNs)
        || sender.hasControl()
        || budgetExchange.isDue()
        || nowNs >= heartbeat.dueNs()
        || nowNs >= confirmsDueNs(path.recovery)
        || nowNs >= receiver.requests().dueNs();
  }

  /** The ack comes first, so that the peer knows what has arrived before it acts on the rest. */
  private void writeControl(long nowNs, SessionPath path, PacketBuilder packet, boolean withData) {
    receiver.writeRecovered(packet);
    path.recovery.writeAck(nowNs, packet, withData && !receiver.confirms.hasUnackedConfirms());
    path.validator.writeResponse(packet);
    receiver.requests().write(nowNs, packet);
    heartbeat.write(nowNs, packet);
    budgetExchange.write(packet);
    if (path.recovery.canSendControl()) {
      receiver.confirms.write(nowNs, packet);
    } else {
      receiver.confirms.onConfirmsOmitted();
    }
    sender.writeControl(packet);
  }
}
