package dev.tactus.protocol;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.heartbeat.Heartbeat;
import dev.tactus.protocol.path.AckTracker;
import dev.tactus.protocol.path.BlackHoleDetector;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.path.PathValidator;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.receive.SessionReceiver;
import dev.tactus.protocol.sr.send.SendScheduler;
import dev.tactus.protocol.sr.send.SessionSender;
import dev.tactus.protocol.sr.strategy.SendStrategy.Clock;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** One session at work: it takes packets apart for the layers, and puts theirs together. */
final class Connection {
  /** A goodbye gets no answer, so it is said several times. */
  private static final int GOODBYES = 3;

  /** Has room for an ack of one range, and so little more that no second range is added. */
  private static final int BARE_ACK_BYTES = 64;

  private final EndpointContext shared;
  private final PeerContext context;
  private final Session session;
  private final PathValidator route;
  private final Path path;
  private final Heartbeat heartbeat;
  private final SendScheduler scheduler;
  private final SessionSender sender;
  private final SessionReceiver receiver;
  private final PacketBuilder draft;
  private long requestedNs;
  private boolean probeDue;
  private boolean pingDue;
  private boolean dataHeld;
  private boolean goodbyeHeard;
  private boolean rolledBack;
  private boolean distrusted;
  private @Nullable InetSocketAddress duplicateFrom;
  private long duplicateAckedNs = Time.LONG_AGO;

  Connection(long nowNs, Peer peer, Session session, InetSocketAddress address, boolean restarted) {
    this.session = session;
    shared = peer.shared;
    context = peer.context;
    draft = shared.draft;
    route = new PathValidator(address, shared.random);
    path = new Path(nowNs, context.link(), shared.settings().largestDatagram(), shared.random);
    heartbeat = new Heartbeat(nowNs, this::onHeartbeat);
    scheduler = peer.scheduler;
    sender = peer.outbox.connect(path, session.terms().theirs(), restarted);
    receiver = peer.inbox.connect(session.terms().theirs().incarnation());
    if (shared.draining) {
      receiver.drain();
    }
  }

  Session session() {
    return session;
  }

  Path path() {
    return path;
  }

  SessionSender sender() {
    return sender;
  }

  SessionReceiver receiver() {
    return receiver;
  }

  InetSocketAddress address() {
    return route.address();
  }

  boolean hasOutrunPeer() {
    return session.hasOutrunPeer(path.nextNumber(), path.largestAcked());
  }

  boolean goodbyeHeard() {
    return goodbyeHeard;
  }

  /** Whether this node has turned out to be in an earlier state than the peer has seen of it. */
  boolean isRolledBack() {
    return rolledBack;
  }

  boolean isPeerRolledBack() {
    return session.hasPeerReusedNumber() || receiver.isSenderRolledBack();
  }

  /**
   * A packet has come again, and no new one for a while. If that is no replay, but a peer that has
   * gone back to an earlier state, an ack will show it so.
   */
  void onStaleDuplicate(long nowNs, InetSocketAddress from) {
    if (nowNs - duplicateAckedNs > Time.SECOND) {
      duplicateFrom = from;
    }
  }

  /** Sends that ack. The source is not proven, so it gets at most three times what it sent. */
  int answerDuplicate(long nowNs, Transmitter out) {
    InetSocketAddress to = duplicateFrom;
    if (to == null) {
      return 0;
    }
    duplicateFrom = null;
    duplicateAckedNs = nowNs;
    begin(nowNs, BARE_ACK_BYTES);
    path.writeAck(nowNs, draft, false);
    return finish(out, to, false);
  }

  void sayRollback(long nowNs, Transmitter out) {
    for (int i = 0; i < GOODBYES; i++) {
      begin(nowNs, path.datagramSize());
      draft.out().u8(FrameType.ROLLBACK).number(0);
      finish(out, address(), false);
    }
  }

  long requestedBeatNs() {
    return requestedNs;
  }

  /** What the ledger shows of a session. */
  record Figures(
      long beatPeriodNs,
      long requestedPeriodNs,
      int datagramSize,
      long window,
      long capacity,
      long queueingDelayNs) {}

  Figures figures() {
    long askedNs = Math.min(requestedNs, scheduler.periodNs(Clock.PEER_REQUESTS));
    return new Figures(
        heartbeat.periodNs(),
        askedNs,
        path.datagramSize(),
        path.window(),
        path.capacity(),
        path.queueingDelay());
  }

  /** Has the next packet ask for a sign of life. */
  void ping() {
    pingDue = true;
  }

  /** Moves to a proven address. A new port is the same path; a new host is not. */
  void moveTo(long nowNs, InetSocketAddress proven) {
    if (!proven.getAddress().equals(address().getAddress())) {
      path.restart(nowNs);
    }
    route.moveTo(proven);
    ping();
  }

  void receive(long nowNs, InetSocketAddress from, Session.Packet packet) {
    AckTracker arrivals = path.arrivals();
    long skipped = packet.number() - arrivals.largest() - 1;
    context.ledger().onReceived(packet.datagramBytes(), Math.max(-1, skipped));
    path.onHeard();
    if (skipped >= 0) {
      route.onNewestPacket(nowNs, from, context.link().roundTrip().smoothedNs());
    }
    boolean accepted = false;
    try {
      int asked = packet.body().u8();
      // A gap is evidence that the sender needs at once.
      int answer =
          skipped != 0 && asked != AckDelay.NONE ? Math.min(asked, AckDelay.HANDLED) : asked;
      receiver.beginPacket(packet.number(), asked);
      distrusted = false;
      while (packet.body().remaining() > 0 && !rolledBack && !distrusted) {
        readFrame(nowNs, packet.number(), packet.body());
      }
      accepted = !receiver.refusedPacket() && !distrusted;
      if (receiver.refusedPacket()) {
        shared.drop(DropReason.OVERLOAD);
      } else if (accepted && answer != AckDelay.NONE) {
        arrivals.ackBy(nowNs + receiver.endPacket(answer));
      }
    } catch (MalformedException e) {
      shared.drop(DropReason.VIOLATION);
      shared.warn(nowNs, DropReason.VIOLATION, () -> context.peer() + " sent " + e.getMessage());
    }
    arrivals.note(nowNs, packet.number(), accepted);
  }

  private void readFrame(long nowNs, long packetNumber, WireReader in) throws MalformedException {
    int type = in.u8();
    if (receiver.readFrame(nowNs, type, in)
        || sender.readFrame(nowNs, type, in)
        || heartbeat.readFrame(packetNumber, type, in)) {
      return;
    }
    switch (type) {
      case FrameType.PADDING -> in.skip(in.remaining());
      case FrameType.ACK -> onAck(nowNs, AckFrame.read(in));
      case FrameType.ROLLBACK -> rolledBack = true;
      case FrameType.CHALLENGE -> route.onChallenge(in.u64());
      case FrameType.RESPONSE -> {
        InetSocketAddress proven = route.provenBy(in.u64());
        if (proven != null) {
          moveTo(nowNs, proven);
        }
      }
      case FrameType.GOODBYE -> goodbyeHeard = true;
      default -> {
        if (type < FrameType.FIRST_EXTENSION) {
          throw new MalformedException("a frame of the unknown type " + type);
        }
        in.skip(in.numberUpTo(in.remaining()));
      }
    }
  }

  private void onHeartbeat() {
    scheduler.onHeartbeat();
    receiver.requests().onHeartbeat();
  }

  /**
   * An ack that comes too early may be for a packet that we sent before a rollback, and so may the
   * outcomes beside it. Or our clock stood still in a sleep. The answer to a ping tells which.
   */
  private void onAck(long nowNs, AckFrame ack) throws MalformedException {
    if (ack.largest() >= path.nextNumber()) {
      rolledBack = true;
    } else if (path.isAckedTooEarly(nowNs, ack)) {
      distrusted = true;
      ping();
    } else {
      path.onAck(nowNs, ack);
      session.sentHistory().onAcked(ack.largest());
    }
  }

  /** Runs the timers, and passes on what the plans need of the heartbeat layer. */
  void onTime(long nowNs, boolean up) {
    long steadyNs = scheduler.periodNs(Clock.PEER_HEARTBEATS);
    requestedNs = Math.min(shared.policies.idlePeriodNs(), steadyNs);
    heartbeat.ask(requestedNs, steadyNs != Time.NEVER);
    heartbeat.volunteer(scheduler.periodNs(Clock.OWN_HEARTBEATS));
    receiver.requests().setDemand(shared.demand);
    scheduler.setOwnHeartbeat(heartbeat.periodNs());
    sender.onTime(nowNs, path);
    if (up) {
      probeDue |= path.onTime(nowNs, hasData(nowNs));
      if (path.blockage().isPresent()) {
        shared.warn(
            nowNs,
            BlackHoleDetector.class,
            () -> "toward " + context.peer() + ", " + BlackHoleDetector.ADVICE);
      }
    }
  }

  /** Sends the next datagram to a peer that is up, and returns its length, or 0 if none is due. */
  int transmit(long nowNs, Transmitter out) {
    InetSocketAddress stranger = route.toChallenge();
    if (stranger != null) {
      begin(nowNs, path.datagramSize());
      route.writeChallenge(nowNs, draft);
      return finish(out, stranger, false);
    }
    // Lost with large datagrams, the ask would leave the peer too quiet for us to learn of that
    // loss.
    boolean asking = heartbeat.isAsking();
    boolean waiting = hasData(nowNs);
    if (!waiting) {
      path.onIdle();
    }
    boolean data = !asking && waiting && (probeDue || path.admitsData(nowNs));
    if (!data && !hasControl(nowNs)) {
      return 0;
    }
    int trySize = data && !probeDue ? path.sizeToTry(nowNs) : 0;
    if (trySize > 0) {
      begin(nowNs, trySize);
      draft.out().fillWithZeros();
      draft.askAnswer(AckDelay.NOW);
      return finish(out, address(), true);
    }
    begin(nowNs, path.datagramSize());
    writeControl(nowNs, data);
    if (data) {
      sender.writeData(nowNs, path, draft);
    }
    if (!asking && (probeDue || pingDue)) {
      draft.askAnswer(draft.hasData() ? AckDelay.HANDLED : AckDelay.NOW);
      probeDue = false;
      pingDue = false;
    }
    path.keepWindowOpen(nowNs, draft);
    path.watchForBlackHole(draft);
    return finish(out, address(), false);
  }

  /** Sends what goes even to a suspected peer: a probe, and what SR_s and SR_r repeat. */
  int transmitIntoSilence(long nowNs, Transmitter out) {
    boolean insists = nowNs >= sender.senderDrivenDueNs();
    if (!pingDue && !insists && nowNs < receiver.requests().dueNs()) {
      return 0;
    }
    begin(nowNs, path.datagramSize());
    path.writeAck(nowNs, draft, false);
    receiver.requests().write(nowNs, draft);
    if (insists) {
      sender.writeSenderDriven(nowNs, path, draft);
    }
    draft.askAnswer(AckDelay.NOW);
    draft.serve(Purpose.HEARTBEAT);
    pingDue = false;
    return finish(out, address(), false);
  }

  void sayGoodbye(long nowNs, Transmitter out) {
    receiver.drain();
    for (int i = 0; i < GOODBYES; i++) {
      begin(nowNs, path.datagramSize());
      draft.out().u8(FrameType.GOODBYE);
      path.writeAck(nowNs, draft, false);
      receiver.write(nowNs, draft);
      finish(out, address(), false);
    }
  }

  long deadlineNs(boolean up) {
    long alwaysNs = Math.min(sender.deadlineNs(), receiver.requests().dueNs());
    if (!up) {
      return Math.min(alwaysNs, sender.senderDrivenDueNs());
    }
    return Math.min(
        Math.min(alwaysNs, heartbeat.dueNs()),
        Math.min(answersDueNs(), path.deadlineNs(!dataHeld && sender.hasData())));
  }

  private long answersDueNs() {
    return path.admitsAnswers() ? receiver.dueNs() : Time.NEVER;
  }

  /** Data that is held needs no timer of its own: the next heartbeat brings a poll. */
  private boolean hasData(long nowNs) {
    dataHeld = path.blockage().holdsData(nowNs);
    return !dataHeld && sender.hasData();
  }

  private boolean hasControl(long nowNs) {
    return probeDue
        || pingDue
        || route.isResponseDue()
        || sender.hasControl()
        || nowNs >= path.arrivals().ackDueNs()
        || nowNs >= heartbeat.dueNs()
        || nowNs >= answersDueNs()
        || nowNs >= receiver.requests().dueNs();
  }

  /** The ack comes first, so that the peer knows what has arrived before it acts on the rest. */
  private void writeControl(long nowNs, boolean forData) {
    path.writeAck(nowNs, draft, forData && !receiver.hasUnackedAnswers());
    route.writeResponse(draft);
    receiver.requests().write(nowNs, draft);
    heartbeat.write(nowNs, draft);
    if (path.admitsAnswers()) {
      receiver.write(nowNs, draft);
    } else {
      receiver.onLeftOut();
    }
    sender.writeControl(draft);
  }

  private void begin(long nowNs, int size) {
    draft.reset(path.nextNumber(), nowNs);
    session.begin(draft.out(), draft.number(), size);
    draft.reserveAnswer();
  }

  private int finish(Transmitter out, InetSocketAddress to, boolean sizeProbe) {
    draft.writeAnswer();
    int length = session.seal(draft.out(), draft.number());
    path.onSent(draft, length, sizeProbe);
    context.ledger().onSent(draft.purpose(), length);
    out.transmit(to, draft.out().array(), length);
    return length;
  }
}
