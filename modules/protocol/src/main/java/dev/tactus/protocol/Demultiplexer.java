package dev.tactus.protocol;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.budget.BudgetAccount;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import java.net.InetSocketAddress;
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

  private record Reply(InetSocketAddress to, byte[] datagram, int askedLength) {}

  Demultiplexer(EndpointContext shared, PeerTable peers) {
    this.shared = shared;
    this.peers = peers;
  }

  void receive(long nowNs, InetSocketAddress from, byte[] datagram, int length) {
    try {
      switch (length == 0 ? 0 : datagram[0] & 0xff) {
        case Envelope.PACKET -> onPacket(nowNs, from, datagram, length);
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
    BudgetAccount budget = shared.budget;
    for (Reply reply = replies.poll(); reply != null; reply = replies.poll()) {
      byte[] datagram = reply.datagram();
      if (budget != null) {
        if (!budget.allowsReply(nowNs, (datagram[0] & 0xff) == Envelope.WELCOME)) {
          continue;
        }
        int askedBytes = BudgetAccount.ipBytes(reply.to(), reply.askedLength());
        budget.spend(nowNs, (long) askedBytes + BudgetAccount.ipBytes(reply.to(), datagram.length));
      }
      out.transmit(reply.to(), datagram, datagram.length);
    }
  }

  private void onPacket(long nowNs, InetSocketAddress from, byte[] datagram, int length)
      throws MalformedException {
    long id = Session.connectionId(datagram, length);
    Peer peer = shared.byLocalId.get(id);
    Connection connection = peer == null ? null : peer.sessions.connection();
    if (peer != null && connection != null && connection.session.terms().localId() == id) {
      Session.Packet packet = open(connection.session, datagram, length);
      if (packet != null) {
        peer.receive(nowNs, connection, from, packet);
      } else {
        peer.onDuplicate(nowNs, connection, from);
      }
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
    Session.Packet packet = open(pending.session(), datagram, length);
    if (packet != null) {
      admit(nowNs, from, pending, packet);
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
      long nowNs,
      InetSocketAddress from,
      PendingHandshakes.Pending pending,
      Session.Packet packet) {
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
        peer.context.link().rtt().sampleHandshake(nowNs - pending.arrivedNs());
      }
      peer.receive(
          nowNs,
          peer.sessions.establish(nowNs, pending.session(), pending.address()),
          from,
          packet);
    }
  }

  private void onHello(long nowNs, InetSocketAddress from, byte[] datagram, int length)
      throws MalformedException {
    PendingHandshakes.Reply reply =
        peers.pendingHandshakes().onHello(nowNs, from, datagram, length);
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
                  + from.getHostString()
                  + ":"
                  + from.getPort()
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

  private void onWelcome(long nowNs, InetSocketAddress from, Welcome welcome, int length)
      throws MalformedException {
    Peer peer = shared.byLocalId.get(welcome.id());
    if (peer != null && peer.sessions.onWelcome(nowNs, welcome)) {
      peer.context.ledger().onReceived(length, 0);
      peer.context.budget().spend(nowNs, from, length, 1);
      peer.onHeard(nowNs);
    } else {
      shared.countDrop(peer == null ? DropReason.UNKNOWN_CONNECTION : DropReason.DUPLICATE);
    }
  }

  private void onNotice(long nowNs, InetSocketAddress from, Notice notice) {
    boolean aboutPacket = notice.reason() == Notice.Reason.UNKNOWN_CONNECTION;
    Peer peer = (aboutPacket ? shared.byRemoteId : shared.byLocalId).get(notice.id());
    if (peer == null) {
      shared.countDrop(DropReason.UNKNOWN_CONNECTION);
    } else {
      peer.sessions.onNotice(nowNs, from, notice);
      peer.slot.wake();
    }
  }

  private void reply(InetSocketAddress to, byte[] datagram, int askedLength) {
    if (replies.size() < MAX_REPLIES) {
      replies.add(new Reply(to, datagram, Math.min(askedLength, MAX_CHARGED_BYTES)));
    }
  }
}
