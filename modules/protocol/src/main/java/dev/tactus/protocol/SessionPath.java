package dev.tactus.protocol;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.PacketBuilder;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.path.PathValidator;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.send.PathSender;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.AckFrame;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireReader;
import org.jspecify.annotations.Nullable;

/**
 * One path of a {@link Connection}. It numbers and protects the path's packets, and reads and
 * writes the frames that concern the path alone: acks, path validation and MTU probes.
 */
final class SessionPath {
  /** Has room for an ack of one range, and so little more that no second range is added. */
  private static final int BARE_ACK_BYTES = 64;

  /** Loss detection, congestion control and the datagram size. */
  final Path recovery;

  final PathValidator validator;

  final PathSender sender;

  /** Its keys, and the peer's packet numbers. */
  final Session session;

  private final PeerContext context;
  private final PacketBuilder packet;

  /** Absent while it is the only path, and no link at its ends has a name. */
  private @Nullable PathAccount account;

  private boolean probeDue;
  private boolean pingDue;
  private boolean unsentPacketAcked;
  private boolean ackedTooEarly;
  private @Nullable PathAddress duplicateFrom;
  private long duplicateAckedNs = Time.LONG_AGO;

  /** Starts a path that we have opened, or else the peer. Only a handshake proves the latter. */
  SessionPath(Peer peer, Session session, PathAddress address, boolean opened) {
    this.session = session;
    context = peer.context;
    packet = peer.shared.packetBuilder;
    boolean first = session.pathId() == 0;
    validator = new PathValidator(address, first || opened, peer.shared.random);
    LinkEstimates link = first ? context.handshakeLink() : new LinkEstimates();
    recovery = new Path(link, peer.shared.settings().largestDatagram(), peer.shared.random);
    sender = new PathSender(recovery);
  }

  void setAccount(PathAccount itsAccount) {
    account = itsAccount;
  }

  /** Has the next packet ask for an immediate ack. */
  void ping() {
    pingDue = true;
  }

  boolean isPingDue() {
    return pingDue;
  }

  /** Whether the probe timeout has fired, so that a packet must leave whatever the window says. */
  boolean isProbeDue() {
    return probeDue;
  }

  /** Migrates to a validated address. A new port keeps congestion control; a new host resets it. */
  void moveTo(long nowNs, PathAddress validated) {
    PathAddress former = validator.address();
    if (validated.link() != former.link()
        || !validated.remote().getAddress().equals(former.remote().getAddress())) {
      recovery.restart(nowNs);
    }
    validator.moveTo(nowNs, validated);
    ping();
  }

  /** Starts on a received packet, and returns whether it is the next in order. */
  boolean onPacket(long nowNs, PathAddress from, Session.Packet received) {
    long skipped = skippedBy(received);
    context.ledger().onReceived(received.datagramBytes(), Math.max(-1, skipped));
    context.budget().onPacket(nowNs, from.remote(), carried(received.datagramBytes()), skipped);
    recovery.onHeard();
    if (skipped >= 0) {
      validator.onNewestPacket(nowNs, from, recovery.link().rtt().smoothedNs());
    }
    ackedTooEarly = false;
    return skipped == 0;
  }

  /** Ends a received packet, which may have told what the path costs. */
  void endPacket(long nowNs, PathAddress from, Session.Packet received, boolean accepted) {
    if (account != null) {
      account.onReceived(nowNs, from.remote(), received.datagramBytes(), skippedBy(received));
    }
    recovery.ackTracker().onPacket(nowNs, received.number(), accepted);
  }

  /** Reads a frame if its type is one of this layer's, and returns whether it is. */
  boolean readFrame(long nowNs, long packetNumber, int type, WireReader in)
      throws MalformedException {
    switch (type) {
      case FrameType.ACK -> onAck(nowNs, AckFrame.read(in));
      case FrameType.CHALLENGE -> validator.onChallenge(in.u64());
      case FrameType.RESPONSE -> {
        PathAddress validated = validator.validatedBy(in.u64());
        if (validated != null) {
          moveTo(nowNs, validated);
        }
      }
      default -> {
        return sender.readFrame(type, in)
            || (account != null && account.readFrame(nowNs, packetNumber, type, in));
      }
    }
    return true;
  }

  /** Whether the peer has acked a packet that we have not sent, so that we were rolled back. */
  boolean isUnsentPacketAcked() {
    return unsentPacketAcked;
  }

  /**
   * Whether the current packet's ack came too early. It may be for a packet that we sent before a
   * rollback, and so may the outcomes beside it. Or our clock stood still in a sleep. The ack of a
   * ping tells which.
   */
  boolean isAckedTooEarly() {
    return ackedTooEarly;
  }

  /**
   * A packet has come again, and no new one for a while. If that is no replay, but a peer that was
   * rolled back, an ack will tell it so.
   */
  void onStaleDuplicate(long nowNs, PathAddress from) {
    if (nowNs - duplicateAckedNs > Time.SECOND) {
      duplicateFrom = from;
    }
  }

  /** Sends that ack. The source is not validated, so it gets at most three times what it sent. */
  int ackDuplicate(long nowNs, Transmitter out) {
    PathAddress to = duplicateFrom;
    if (to == null) {
      return 0;
    }
    duplicateFrom = null;
    duplicateAckedNs = nowNs;
    begin(nowNs, BARE_ACK_BYTES);
    recovery.writeAck(nowNs, packet, false);
    return send(out, to, false);
  }

  void onTime(long nowNs, boolean dataWaits) {
    probeDue |= recovery.onTime(nowNs, dataWaits);
  }

  boolean owesAck() {
    return recovery.ackTracker().ackDueNs() != Time.NEVER;
  }

  boolean isKeyPhaseAheadOfPeer() {
    return session.isKeyPhaseAheadOfPeer(recovery.nextNumber(), recovery.largestAcked());
  }

  /** Whether it needs a packet even if no other layer does. */
  boolean hasControl(long nowNs) {
    return probeDue
        || pingDue
        || validator.isResponseDue()
        || (account != null && account.isDue())
        || nowNs >= recovery.ackTracker().ackDueNs();
  }

  /** Writes the frames that concern it alone, but for the ack. */
  void writeControl() {
    validator.writeResponse(packet);
    if (account != null) {
      account.write(packet);
    }
  }

  /** Sends a path challenge if one is due, and returns its length, or 0. */
  int sendChallenge(long nowNs, Transmitter out) {
    PathAddress candidate = validator.toChallenge();
    if (candidate == null) {
      return 0;
    }
    validator.writeChallenge(nowNs, begin(nowNs));
    return send(out, candidate, false);
  }

  /** Sends an MTU probe if one is due, and returns its length, or 0. No budget pays for one. */
  int sendMtuProbe(long nowNs, Transmitter out) {
    boolean budgeted = context.budget().exists() || (account != null && account.hasBudget());
    int size = probeDue || budgeted ? 0 : recovery.mtuProbeSize(nowNs);
    if (size == 0) {
      return 0;
    }
    begin(nowNs, size);
    packet.out().fillWithZeros();
    packet.requestAck(AckDelay.IMMEDIATE);
    return send(out, validator.address(), true);
  }

  /** Makes the current packet the probe or the ping that is due, if one is. */
  void writeProbe() {
    if (probeDue || pingDue) {
      packet.requestAck(packet.hasData() ? AckDelay.AFTER_HANDLER : AckDelay.IMMEDIATE);
      probeDue = false;
      pingDue = false;
    }
  }

  /** Makes the current packet a ping. */
  void writePing() {
    packet.requestAck(AckDelay.IMMEDIATE);
    packet.markPurpose(Purpose.HEARTBEAT);
    pingDue = false;
  }

  /** Starts the next packet. */
  PacketBuilder begin(long nowNs) {
    begin(nowNs, recovery.datagramSize());
    return packet;
  }

  /** Protects and sends the current packet, and returns its length. */
  int send(Transmitter out) {
    return send(out, validator.address(), false);
  }

  private void onAck(long nowNs, AckFrame ack) throws MalformedException {
    if (ack.largest() >= recovery.nextNumber()) {
      unsentPacketAcked = true;
    } else if (recovery.isAckedTooEarly(nowNs, ack)) {
      ackedTooEarly = true;
      ping();
    } else {
      recovery.onAck(nowNs, ack);
      session.sentHistory().onAcked(ack.largest());
    }
  }

  private void begin(long nowNs, int size) {
    packet.reset(recovery.nextNumber(), session.nextOrder(), nowNs);
    session.begin(packet.out(), packet.number(), size);
    packet.reserveAckDelay();
  }

  private int send(Transmitter out, PathAddress to, boolean mtuProbe) {
    packet.writeAckDelay();
    int length = session.protect(packet.out(), packet.number());
    recovery.onSent(packet, length, mtuProbe);
    if (account != null && account.isMuted(packet.sentNs())) {
      return length;
    }
    context.ledger().onSent(packet.purpose(), length);
    context.budget().spend(packet.sentNs(), to.remote(), carried(length), 1);
    if (account != null) {
      account.onSent(packet.sentNs(), to.remote(), length);
    }
    out.via(to.link()).transmit(to.remote(), packet.out().array(), length);
    return length;
  }

  private long skippedBy(Session.Packet received) {
    return received.number() - recovery.ackTracker().largest() - 1;
  }

  /** A datagram's length, with what carrying it adds beyond the headers of IP and UDP. */
  private int carried(int length) {
    return account == null ? length : length + account.framingBytes();
  }
}
