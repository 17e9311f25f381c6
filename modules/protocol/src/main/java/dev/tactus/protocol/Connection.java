package dev.tactus.protocol;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.PathAddress;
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

/**
 * The protocol state of one session. It hands each received frame to the layer that reads it, and
 * has the layers fill outgoing packets. Streams and heartbeats belong to the session; packet
 * numbers, acks and congestion control belong to each of its paths.
 */
final class Connection {
  final Session session;
  final PathSet paths;
  final SessionSender sender;
  final SessionReceiver receiver;

  private final EndpointContext shared;
  private final PeerContext context;
  private final SendScheduler scheduler;
  private final DetectionTuner detection;
  private final Heartbeat heartbeat;
  private final BudgetExchange budgetExchange;

  private boolean goodbyeReceived;
  private boolean rollbackReceived;

  Connection(long nowNs, Peer peer, Session session, PathAddress address, boolean restarted) {
    this.session = session;
    shared = peer.shared;
    context = peer.context;
    scheduler = peer.scheduler;
    detection = peer.detection;
    paths =
        new PathSet(peer, this, new SessionPath(peer, session, address, session.terms().dialed()));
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
    if (!shared.links.isSingle()) {
      paths.manage(nowNs);
    }
  }

  SessionPath primary() {
    return paths.primary();
  }

  boolean goodbyeReceived() {
    return goodbyeReceived;
  }

  /** Whether this node has turned out to be in an earlier state than the peer has seen of it. */
  boolean isRolledBack() {
    return rollbackReceived || paths.any(SessionPath::isUnsentPacketAcked);
  }

  boolean isPeerRolledBack() {
    return paths.any(path -> path.session.hasPeerReusedNumber()) || receiver.isSenderRolledBack();
  }

  /** Packet numbers show this only on one path. A peer that takes several heeds every limit. */
  boolean isLimitIgnored() {
    return receiver.isLimitIgnored() && paths.size() == 1;
  }

  long expectedHeartbeatNs() {
    return heartbeat.expectedPeriodNs();
  }

  /** The longer of the two sides' periods. */
  long slowerHeartbeatNs() {
    return Math.max(heartbeat.expectedPeriodNs(), heartbeat.periodNs());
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

  void receive(long nowNs, SessionPath path, PathAddress from, Session.Packet packet) {
    boolean inOrder = path.onPacket(nowNs, from, packet);
    boolean accepted = false;
    try {
      int allowed = packet.body().u8();
      // A gap is evidence of loss, which the sender needs at once.
      int ackDelay =
          inOrder || allowed == AckDelay.NONE ? allowed : Math.min(allowed, AckDelay.AFTER_HANDLER);
      receiver.beginPacket(path.session.pathId(), packet.number(), allowed);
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
    path.endPacket(nowNs, from, packet, accepted);
  }

  /** Runs the timers, and tells the heartbeat layer which periods the plans need. */
  void onTime(long nowNs, boolean up) {
    if (up) {
      paths.onTime(nowNs);
    }
    long steadyNs = scheduler.periodNs(Clock.PEER_HEARTBEATS);
    reviewDetection(nowNs, Math.min(shared.policies.pinnedHeartbeatNs(), steadyNs));
    heartbeat.requestPeriod(detection.periodNs(), steadyNs != Time.NEVER);
    budgetExchange.onTime(nowNs);
    heartbeat.setOwnPeriod(scheduler.periodNs(Clock.OWN_HEARTBEATS));
    heartbeat.setMinPeriod(primary().recovery.heartbeatSpacingNs());
    receiver.requests().setDemand(shared.demand);
    scheduler.setHeartbeats(heartbeat.periodNs(), detection.periodNs());
    receiver.onTime(nowNs);
    sender.onTime(nowNs);
    for (int i = 0; i < paths.size(); i++) {
      paths.get(i).sender.onTime(nowNs);
    }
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
    for (SessionPath path : paths.finalCopies()) {
      PacketBuilder packet = path.begin(nowNs);
      packet.out().u8(FrameType.GOODBYE);
      path.recovery.writeAck(nowNs, packet, false);
      receiver.confirms.write(nowNs, packet);
      path.send(out);
    }
  }

  void sendRollback(long nowNs, Transmitter out) {
    for (SessionPath path : paths.finalCopies()) {
      path.begin(nowNs).out().u8(FrameType.ROLLBACK).varint(0);
      path.send(out);
    }
  }

  long deadlineNs(long nowNs, boolean up) {
    long deadlineNs = Math.min(sender.deadlineNs(), receiver.requests().dueNs());
    for (int i = 0; i < paths.size(); i++) {
      SessionPath path = paths.get(i);
      deadlineNs = Math.min(deadlineNs, path.sender.deadlineNs());
      if (up && path.validator.isValidated()) {
        deadlineNs = Math.min(deadlineNs, path.recovery.deadlineNs(hasData(nowNs, path)));
      }
    }
    if (!up) {
      return Math.min(deadlineNs, sender.senderDrivenDueNs());
    }
    deadlineNs = Math.min(deadlineNs, paths.deadlineNs(nowNs));
    return Math.min(
        deadlineNs, Math.min(confirmsDueNs(paths.confirmPath().recovery), heartbeat.dueNs()));
  }

  private void reviewDetection(long nowNs, long fixedPeriodNs) {
    if (detection.isReviewDue(nowNs, fixedPeriodNs)) {
      Prices prices = scheduler.mostUrgentPrices();
      PeerBudget budget = context.budget();
      double perByte = budget.perByte(nowNs, prices);
      detection.review(
          nowNs,
          context.link(),
          new DetectionTuner.Terms(prices, perByte, budget.minHeartbeatNs(), fixedPeriodNs));
    }
  }

  private void readFrame(long nowNs, SessionPath path, long packetNumber, WireReader in)
      throws MalformedException {
    int type = in.u8();
    if (RepairReceiver.reads(type) && session.terms().theirs().has(Capability.REPAIR)) {
      receiver.readRepairFrame(nowNs, type, in);
      return;
    }
    if ((type == FrameType.LINK || type == FrameType.LINK_BUDGET)
        && session.terms().theirs().has(Capability.MULTIPATH)) {
      paths.manage(nowNs);
    }
    if (path.readFrame(nowNs, packetNumber, type, in)
        || receiver.readFrame(nowNs, type, in)
        || sender.readFrame(nowNs, type, in)
        || heartbeat.readFrame(receiver.order(), type, in)
        || budgetExchange.readFrame(nowNs, receiver.order(), type, in)) {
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
    if (length > 0 || !path.validator.isValidated()) {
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
    if (!data || !sender.needsWholePacket(path.sender, packet)) {
      writeControl(nowNs, path, packet, data);
    }
    if (data) {
      sender.writeData(nowNs, path.sender, packet);
    }
    if (!asking || !paths.isWorking(path)) {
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
    boolean held =
        path.recovery.blackHole().holdsData(nowNs) || nowNs < context.budget().dataDueNs();
    return !held && sender.hasData(path.sender);
  }

  private boolean hasControl(long nowNs, SessionPath path) {
    return path.hasControl(nowNs)
        || (nowNs >= confirmsDueNs(path.recovery) && path.equals(paths.confirmPath()))
        || (path.equals(primary())
            && (sender.hasControl()
                || budgetExchange.isDue()
                || nowNs >= heartbeat.dueNs()
                || nowNs >= receiver.requests().dueNs()));
  }

  /** The ack comes first, so that the peer knows what has arrived before it acts on the rest. */
  private void writeControl(long nowNs, SessionPath path, PacketBuilder packet, boolean withData) {
    receiver.writeRecovered(path.session.pathId(), packet);
    path.recovery.writeAck(nowNs, packet, withData && !receiver.confirms.hasUnackedConfirms());
    path.writeControl();
    if (!paths.isWorking(path)) {
      receiver.confirms.onConfirmsOmitted();
      return;
    }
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
