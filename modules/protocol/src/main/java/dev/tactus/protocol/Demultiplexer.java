package dev.tactus.protocol;

import dev.tactus.protocol.api.DropReason;
import dev.tactus.protocol.api.Purpose;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Takes each datagram to its peer or to the lobby, and counts and drops the rest. */
final class Demultiplexer {
  /** Replies to strangers beyond so many in one batch are dropped. */
  private static final int MOST_REPLIES = 1024;

  private final EndpointContext shared;
  private final PeerTable peers;
  private final ArrayDeque<Reply> replies = new ArrayDeque<>();

  private record Reply(InetSocketAddress to, byte[] datagram) {}

  Demultiplexer(EndpointContext shared, PeerTable peers) {
    this.shared = shared;
    this.peers = peers;
  }

  void receive(long nowNs, InetSocketAddress from, byte[] datagram, int length) {
    try {
      switch (length == 0 ? 0 : datagram[0] & 0xff) {
        case Envelope.PACKET -> onPacket(nowNs, from, datagram, length);
        case Envelope.HELLO -> onHello(nowNs, from, datagram, length);
        case Envelope.WELCOME -> onWelcome(nowNs, Welcome.decode(datagram, length), length);
        case Envelope.NOTICE -> onNotice(nowNs, from, Notice.decode(datagram, length));
        default -> shared.drop(DropReason.UNREADABLE);
      }
    } catch (MalformedException e) {
      shared.drop(DropReason.UNREADABLE);
    }
  }

  void sendReplies(Transmitter out) {
    for (Reply reply = replies.poll(); reply != null; reply = replies.poll()) {
      out.transmit(reply.to(), reply.datagram(), reply.datagram().length);
    }
  }

  private void onPacket(long nowNs, InetSocketAddress from, byte[] datagram, int length)
      throws MalformedException {
    long id = Session.connectionId(datagram, length);
    Peer peer = shared.byLocalId.get(id);
    Connection connection = peer == null ? null : peer.contact.connection();
    if (peer != null && connection != null && connection.session.terms().localId() == id) {
      Session.Packet packet = open(connection.session, datagram, length);
      if (packet != null) {
        peer.receive(nowNs, connection, from, packet);
      } else {
        peer.onDuplicate(nowNs, connection, from);
      }
      return;
    }
    PendingHandshakes.Guest guest = peers.lobby().find(nowNs, id);
    if (guest == null) {
      shared.drop(DropReason.UNKNOWN_CONNECTION);
      byte[] notice = new Notice(Notice.Reason.UNKNOWN_CONNECTION, id).encode();
      if (notice.length < length) {
        reply(from, notice);
      }
      return;
    }
    Session.Packet packet = open(guest.session(), datagram, length);
    if (packet != null) {
      admit(nowNs, from, guest, packet);
    }
  }

  private Session.@Nullable Packet open(Session session, byte[] datagram, int length)
      throws MalformedException {
    Session.Packet packet = session.open(datagram, length);
    if (packet == null) {
      shared.drop(DropReason.DUPLICATE);
    }
    return packet;
  }

  /** A guest's first packet proves its address and its key. */
  private void admit(
      long nowNs, InetSocketAddress from, PendingHandshakes.Guest guest, Session.Packet packet) {
    peers.lobby().remove(guest);
    Session.Terms terms = guest.session().terms();
    Peer peer = peers.findOrAdd(nowNs, terms.peer());
    if (peer == null) {
      shared.drop(DropReason.OVERLOAD);
      int limit = shared.settings().limits().peers();
      shared.warn(
          nowNs,
          DropReason.OVERLOAD,
          () -> "refused " + terms.peer() + " at the limit of " + limit + " peers");
      return;
    }
    for (int i = 0; i < guest.welcomesSent(); i++) {
      peer.context.ledger().onSent(Purpose.OTHER, guest.welcomeBytes());
    }
    if (!peer.contact.prefers(terms, guest.arrivedNs())) {
      shared.drop(DropReason.UNKNOWN_CONNECTION);
    } else if (peer.liveness.isUp()
        && peer.contact.twins().refusesSession(nowNs, terms.theirs().incarnation())) {
      shared.drop(DropReason.NAME_IN_USE);
    } else if (!peer.checkRollback(nowNs, guest.session())) {
      // A dialer sends its first packet as soon as it is welcomed.
      if (guest.welcomesSent() == 1 && packet.number() == 0) {
        peer.context.link().roundTrip().sampleHandshake(nowNs - guest.arrivedNs());
      }
      peer.receive(
          nowNs, peer.contact.adopt(nowNs, guest.session(), guest.address()), from, packet);
    }
  }

  private void onHello(long nowNs, InetSocketAddress from, byte[] datagram, int length)
      throws MalformedException {
    PendingHandshakes.Reply reply = peers.lobby().answer(nowNs, from, datagram, length);
    if (reply.datagram() != null) {
      reply(from, reply.datagram());
    }
    DropReason anomaly = reply.anomaly();
    if (anomaly != null) {
      shared.drop(anomaly);
      shared.warn(nowNs, anomaly, () -> refusal(from, anomaly, reply.datagram() != null));
    }
  }

  private String refusal(InetSocketAddress from, DropReason anomaly, boolean answered) {
    String why =
        switch (anomaly) {
          case WRONG_KEY -> "it has another cluster key, or only one side has a key";
          case WRONG_NAME -> "it is meant for a node of another name";
          case NAME_IN_USE -> "a newer live node has its name";
          case OTHER_VERSION -> "it speaks another version of the wire format";
          case OVERLOAD ->
              answered
                  ? "the limit of " + shared.settings().limits().peers() + " peers is reached"
                  : "too many handshakes at once";
          default -> "it is malformed";
        };
    return "refused a handshake from " + from.getHostString() + ":" + from.getPort() + ": " + why;
  }

  private void onWelcome(long nowNs, Welcome welcome, int length) throws MalformedException {
    Peer peer = shared.byLocalId.get(welcome.id());
    if (peer != null && peer.contact.onWelcome(nowNs, welcome)) {
      peer.context.ledger().onReceived(length, 0);
      peer.onHeard(nowNs);
    } else {
      shared.drop(peer == null ? DropReason.UNKNOWN_CONNECTION : DropReason.DUPLICATE);
    }
  }

  private void onNotice(long nowNs, InetSocketAddress from, Notice notice) {
    boolean aboutPacket = notice.reason() == Notice.Reason.UNKNOWN_CONNECTION;
    Peer peer = (aboutPacket ? shared.byRemoteId : shared.byLocalId).get(notice.id());
    if (peer == null) {
      shared.drop(DropReason.UNKNOWN_CONNECTION);
    } else {
      peer.contact.onNotice(nowNs, from, notice);
      peer.slot.wake();
    }
  }

  private void reply(InetSocketAddress to, byte[] datagram) {
    if (replies.size() < MOST_REPLIES) {
      replies.add(new Reply(to, datagram));
    }
  }
}
