package dev.tactus.protocol;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.budget.BudgetAccount;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * Routes each datagram to its peer by connection id, or to the pending handshakes. It counts and
 * drops the rest.
 */
final class Demultiplexer {
  /** Stateless replies beyond this many between two polls are dropped. */
  private static final int MAX_REPLIES = 1024;

  /** No hello is longer, and a budget pays for no more of a datagram that has no session. */
  private static final int MAX_CHARGED_BYTES = 512;

  private final EndpointContext shared;
  private final PeerTable peers;
  private final ArrayDeque<Reply> replies = new ArrayDeque<>();

  private record Reply(PathAddress to, byte[] datagram, int askedLength) {
    boolean isAllowedBy(long nowNs, @Nullable BudgetAccount budget) {
      return budget == null || budget.allowsReply(nowNs, (datagram[0] & 0xff) == Envelope.WELCOME);
    }

    void charge(long nowNs, @Nullable BudgetAccount budget) {
      if (budget != null) {
        int askedBytes = BudgetAccount.ipBytes(to.remote(), askedLength);
        budget.spend(
            nowNs, (long) askedBytes + BudgetAccount.ipBytes(to.remote(), datagram.length));
      }
    }
  }

  Demultiplexer(EndpointContext shared, PeerTable peers) {
    this.shared = shared;
    this.peers = peers;
  }

  void receive(long nowNs, PathAddress from, byte[] datagram, int length) {
    try {
      switch (length == 0 ? 0 : datagram[0] & 0xff) {
        case Envelope.PACKET, Envelope.PATH_PACKET -> onPacket(nowNs, from, datagram, length);
        case Envelope.HELLO -> onHello(nowNs, from, datagram, length);
        case Envelope.WELCOME -> onWelcome(nowNs, from, Welcome.decode(datagram, length), length);
        case Envelope.NOTICE -> onNotice(nowNs, from, Notice.decode(datagram, length));
        default -> shared.countDrop(DropReason.UNREADABLE);
      }
    } catch (MalformedException e) {
      shared.countDrop(DropReason.UNREADABLE);
    }
  }

  /** A budget pays for a reply and for what it answers, and for no other stray datagram. */
  void sendReplies(long nowNs, Transmitter out) {
    for (Reply reply = replies.poll(); reply != null; reply = replies.poll()) {
      BudgetAccount ofLink = shared.links.account(reply.to().link());
      if (reply.isAllowedBy(nowNs, shared.budget) && reply.isAllowedBy(nowNs, ofLink)) {
        reply.charge(nowNs, shared.budget);
        reply.charge(nowNs, ofLink);
        out.via(reply.to().link())
            .transmit(reply.to().remote(), reply.datagram(), reply.datagram().length);
      }
    }
  }

  private void onPacket(long nowNs, PathAddress from, byte[] datagram, int length)
      throws MalformedException {
    long id = Session.connectionId(datagram, length);
    Peer peer = shared.byLocalId.get(id);
    Connection connection = peer == null ? null : peer.sessions.connection();
    if (peer != null && connection != null && connection.session.terms().localId() == id) {
      onSessionPacket(nowNs, peer, connection, from, datagram, length);
      return;
    }
    PendingHandshakes.Pending pending = peers.pendingHandshakes().find(nowNs, id);
    if (pending == null) {
      shared.countDrop(DropReason.UNKNOWN_CONNECTION);
      byte[] notice = new Notice(Notice.Reason.UNKNOWN_CONNECTION, id).encode();
      if (notice.length < length) {
        reply(from, notice, length);
      }
      return;
    }
    if (Session.pathId(datagram, length) != 0) {
      // It has overtaken the packet that opens the session.
      shared.countDrop(DropReason.UNKNOWN_CONNECTION);
      return;
    }
    Session.Packet packet = open(pending.session(), datagram, length);
    if (packet != null) {
      admit(nowNs, from, pending, packet);
    }
  }

  /** Only an authentic packet opens a path. */
  private void onSessionPacket(
      long nowNs, Peer peer, Connection connection, PathAddress from, byte[] datagram, int length)
      throws MalformedException {
    int pathId = Session.pathId(datagram, length);
    SessionPath path = connection.paths.withId(pathId);
    if (path == null && !PathManager.isPeersId(connection.session.terms(), pathId)) {
      throw new MalformedException("a path that the peer may not open");
    }
    Session keys = path != null ? path.session : connection.session.ofPath(pathId);
    Session.Packet packet = open(keys, datagram, length);
    if (packet != null) {
      peer.receive(
          nowNs,
          connection,
          path != null ? path : connection.paths.accept(nowNs, keys, from),
          from,
          packet);
    } else if (path != null) {
      peer.onDuplicate(nowNs, connection, path, from);
    }
  }

  private Session.@Nullable Packet open(Session session, byte[] datagram, int length)
      throws MalformedException {
    Session.Packet packet = session.open(datagram, length);
    if (packet == null) {
      shared.countDrop(DropReason.DUPLICATE);
    }
    return packet;
  }

  /** The first packet of a pending handshake validates the dialer's address and key. */
  private void admit(
      long nowNs, PathAddress from, PendingHandshakes.Pending pending, Session.Packet packet) {
    peers.pendingHandshakes().remove(pending);
    Session.Terms terms = pending.session().terms();
    Peer peer = peers.findOrAdd(nowNs, terms.peer());
    if (peer == null) {
      shared.countDrop(DropReason.OVERLOAD);
      int limit = shared.settings().limits().peers();
      shared.warn(
          nowNs,
          DropReason.OVERLOAD,
          () -> "refused " + terms.peer() + " at the limit of " + limit + " peers");
      return;
    }
    for (int i = 0; i < pending.welcomesSent(); i++) {
      peer.context.ledger().onSent(Purpose.OTHER, pending.welcomeBytes());
    }
    if (!peer.sessions.shouldReplaceSession(terms, pending.arrivedNs())) {
      shared.countDrop(DropReason.UNKNOWN_CONNECTION);
    } else if (peer.failureDetector.isUp()
        && peer.sessions.nameClashes().rejectsSession(nowNs, terms.theirs().incarnation())) {
      shared.countDrop(DropReason.NAME_IN_USE);
    } else if (!peer.checkRollback(nowNs, pending.session())) {
      // A dialer sends its first packet as soon as it is welcomed.
      if (pending.welcomesSent() == 1 && packet.number() == 0) {
        peer.context.handshakeLink().rtt().sampleHandshake(nowNs - pending.arrivedNs());
      }
      Connection connection =
          peer.sessions.establish(
              nowNs, pending.session(), new PathAddress(from.link(), pending.address()));
      peer.receive(nowNs, connection, connection.primary(), from, packet);
    }
  }

  private void onHello(long nowNs, PathAddress from, byte[] datagram, int length)
      throws MalformedException {
    PendingHandshakes.Reply reply =
        peers.pendingHandshakes().onHello(nowNs, from.remote(), datagram, length);
    if (reply.datagram() != null) {
      reply(from, reply.datagram(), length);
    }
    DropReason dropReason = reply.dropReason();
    if (dropReason != null) {
      shared.countDrop(dropReason);
      PendingHandshakes.Cause cause = reply.cause();
      shared.warn(
          nowNs,
          cause == null ? dropReason : cause.kind(),
          () ->
              "refused a handshake from "
                  + from.remote().getHostString()
                  + ":"
                  + from.remote().getPort()
                  + ": "
                  + (cause == null
                      ? describe(dropReason, reply.datagram() != null)
                      : cause.text()));
    }
  }

  private String describe(DropReason dropReason, boolean answered) {
    return switch (dropReason) {
      case NAME_IN_USE -> "a newer live node has its name";
      case OTHER_VERSION -> "it speaks another version of the wire format";
      case OVERLOAD ->
          answered
              ? "the limit of " + shared.settings().limits().peers() + " peers is reached"
              : "too many handshakes at once";
      default -> "it is malformed";
    };
  }

  private void onWelcome(long nowNs, PathAddress from, Welcome welcome, int length)
      throws MalformedException {
    Peer peer = shared.byLocalId.get(welcome.id());
    if (peer != null && peer.sessions.onWelcome(nowNs, welcome)) {
      peer.context.ledger().onReceived(length, 0);
      peer.spendOnHandshake(nowNs, from, length, 1);
      peer.onHeard(nowNs);
    } else {
      shared.countDrop(peer == null ? DropReason.UNKNOWN_CONNECTION : DropReason.DUPLICATE);
    }
  }

  private void onNotice(long nowNs, PathAddress from, Notice notice) {
    boolean aboutPacket = notice.reason() == Notice.Reason.UNKNOWN_CONNECTION;
    Peer peer = (aboutPacket ? shared.byRemoteId : shared.byLocalId).get(notice.id());
    if (peer == null) {
      shared.countDrop(DropReason.UNKNOWN_CONNECTION);
    } else {
      peer.sessions.onNotice(nowNs, from.remote(), notice);
      peer.slot.wake();
    }
  }

  private void reply(PathAddress to, byte[] datagram, int askedLength) {
    if (replies.size() < MAX_REPLIES) {
      replies.add(new Reply(to, datagram, Math.min(askedLength, MAX_CHARGED_BYTES)));
    }
  }
}
