package dev.tactus.protocol.rig;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.Keyring;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.PendingHandshakes;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.FrameType;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireWriter;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Opens a true session with a host, in either role, and then sends whatever a test likes. */
public final class MockPeer {
  public final String name;
  public final InetSocketAddress address;

  /** The latest frame of each type that the host sent in this session. */
  public final Map<Integer, SeenFrame> latest = new HashMap<>();

  public TransportParameters transportParameters;
  public long nextNumber;

  private final TestNetwork network;
  private final TestHost host;
  private final Map<Long, Long> credits = new HashMap<>();
  private final Map<Integer, Session> paths = new HashMap<>();
  private final Map<Integer, Long> nextOnPath = new HashMap<>();
  private final Map<Integer, Frames> answers = new HashMap<>();
  private final WireWriter out = new WireWriter(4096);
  private byte[] key;
  private HandshakeInitiator dial;
  private PendingHandshakes pendingHandshakes;
  private Session session;
  private long largestHeard;

  public MockPeer(TestNetwork network, String name, TestHost host) {
    this.network = network;
    this.name = name;
    this.host = host;
    address = network.newAddress();
    transportParameters = TransportParameters.of(EndpointSettings.named(name), 1, 1);
    network.listen(address, this::receive);
  }

  public MockPeer key(byte[] clusterKey) {
    key = clusterKey;
    return this;
  }

  /** Opens a new session. The host takes it up with our first packet. */
  public MockPeer dial() {
    session = null;
    dial =
        new HandshakeInitiator(
            name, host.name, transportParameters, HandshakeKeys.of(key), network.random());
    for (int tries = 0; session == null && tries < 1000; tries++) {
      network.send(address, host.address, dial.hello());
      network.runMs(2);
    }
    return this;
  }

  /** Has the host dial us. */
  public MockPeer beDialed() {
    pendingHandshakes = new PendingHandshakes(name, new Reception(), network.random());
    host.list(name, address);
    network.runMs(5);
    return this;
  }

  public Session session() {
    return session;
  }

  public long largestHeard() {
    return largestHeard;
  }

  public long credit(long stream) {
    return credits.getOrDefault(stream, 8192L);
  }

  public void send(Frames frames) {
    network.send(address, host.address, packet(AckDelay.IMMEDIATE, frames.bytes()));
  }

  /** Sends, and waits for the answer. */
  public void exchange(Frames frames) {
    send(frames);
    network.runMs(2);
  }

  /** Starts on frames with an ack of all that the host has sent. */
  public Frames acking() {
    return largestHeard < 0 ? new Frames() : new Frames().ack(0, largestHeard);
  }

  public byte[] packet(int answer, byte[] frames) {
    session.begin(out, nextNumber, out.array().length);
    out.u8(answer).bytes(frames);
    return Arrays.copyOf(out.array(), session.protect(out, nextNumber++));
  }

  /** Returns the next packet of a further path. */
  public byte[] packetOnPath(int id, int answer, byte[] frames) {
    long number = nextOnPath.merge(id, 1L, Long::sum) - 1;
    Session path = paths.computeIfAbsent(id, session::ofPath);
    path.begin(out, number, out.array().length);
    out.u8(answer).bytes(frames);
    return Arrays.copyOf(out.array(), path.protect(out, number));
  }

  /** Returns what answers all that the host has sent on a further path. */
  public Frames answeringPath(int id) {
    return answers.getOrDefault(id, new Frames());
  }

  /** Reads a datagram of the host's, all of which must be well formed. */
  public void receive(InetSocketAddress from, byte[] datagram) {
    try {
      switch (datagram[0] & 0xff) {
        case Envelope.HELLO -> onHello(from, datagram);
        case Envelope.WELCOME -> {
          Welcome welcome = Welcome.decode(datagram, datagram.length);
          if (session == null && welcome.id() == dial.id()) {
            begin(dial.finish(welcome).session());
          }
        }
        case Envelope.NOTICE -> {
          Notice notice = Notice.decode(datagram, datagram.length);
          if (notice.reason() == Notice.Reason.RETRY) {
            dial.useCookie(notice.cookie());
          }
        }
        default -> onPacket(datagram);
      }
    } catch (MalformedException e) {
      throw new AssertionError("the host sent " + e.getMessage(), e);
    }
  }

  private void onHello(InetSocketAddress from, byte[] datagram) throws MalformedException {
    if (pendingHandshakes != null) {
      byte[] reply =
          pendingHandshakes.onHello(network.nowNs(), from, datagram, datagram.length).datagram();
      if (reply != null) {
        network.send(address, from, reply);
      }
    }
  }

  private void onPacket(byte[] datagram) throws MalformedException {
    long id = Session.connectionId(datagram, datagram.length);
    PendingHandshakes.Pending pending =
        pendingHandshakes == null ? null : pendingHandshakes.find(network.nowNs(), id);
    if (pending != null) {
      pendingHandshakes.remove(pending);
      begin(pending.session());
    }
    if (session == null || session.terms().localId() != id) {
      return;
    }
    int pathId = Session.pathId(datagram, datagram.length);
    if (pathId != 0) {
      onPathPacket(pathId, datagram);
      return;
    }
    Session.Packet packet = session.open(datagram, datagram.length);
    largestHeard = Math.max(largestHeard, packet.number());
    packet.body().u8();
    for (SeenFrame frame : SeenFrame.readAll(packet.body())) {
      latest.put(frame.type(), frame);
      if (frame.type() == FrameType.CREDIT) {
        credits.merge(frame.fields().get(0), frame.fields().get(1), Math::max);
      }
    }
  }

  private void onPathPacket(int id, byte[] datagram) throws MalformedException {
    Session.Packet packet =
        paths.computeIfAbsent(id, session::ofPath).open(datagram, datagram.length);
    packet.body().u8();
    Frames answer = new Frames().ack(0, packet.number());
    for (SeenFrame frame : SeenFrame.readAll(packet.body())) {
      if (frame.type() == FrameType.CHALLENGE) {
        answer.token(FrameType.RESPONSE, frame.fields().get(0));
      }
    }
    answers.put(id, answer);
  }

  private void begin(Session opened) {
    paths.clear();
    nextOnPath.clear();
    answers.clear();
    session = opened;
    nextNumber = 0;
    largestHeard = -1;
    credits.clear();
    latest.clear();
  }

  private final class Reception implements PendingHandshakes.Host {
    @Override
    public Keyring keyring() {
      return Keyring.EMPTY.withClusterKeys(key == null ? List.of() : List.of(key));
    }

    @Override
    public boolean hasRoomFor(String peer) {
      return true;
    }

    @Override
    public TransportParameters transportParameters(long nowNs, String peer) {
      return transportParameters;
    }

    @Override
    public long liveId(String peer) {
      return 0;
    }
  }
}
