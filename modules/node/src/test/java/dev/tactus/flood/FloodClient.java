package dev.tactus.flood;

import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.session.HandshakeInitiator;
import dev.tactus.protocol.session.HandshakeKeys;
import dev.tactus.protocol.session.Notice;
import dev.tactus.protocol.session.Session;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.session.Welcome;
import dev.tactus.protocol.wire.AckDelay;
import dev.tactus.protocol.wire.Envelope;
import dev.tactus.protocol.wire.MalformedException;
import dev.tactus.protocol.wire.WireWriter;
import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** A socket that holds the key and speaks to a {@link SmallNode} by hand. It never acks. */
final class FloodClient implements AutoCloseable {
  private final DatagramChannel socket = DatagramChannel.open();
  private final ByteBuffer in = ByteBuffer.allocate(2048);
  private final WireWriter out = new WireWriter(1400);
  private final RandomGenerator random;
  private HandshakeInitiator dial;
  private Welcome welcome;
  private Session session;
  private long nextNumber;

  /** Calls from 127.0.0.{@code host}, or from 127.0.0.1 where the system has no other. */
  FloodClient(SmallNode node, int host, RandomGenerator random) throws IOException {
    this.random = random;
    try {
      socket.bind(new InetSocketAddress("127.0.0." + host, 0));
    } catch (BindException noSuchAddress) {
      socket.bind(new InetSocketAddress("127.0.0.1", 0));
    }
    socket.connect(node.address()).configureBlocking(false);
  }

  void send(byte[] datagram) throws IOException {
    socket.write(ByteBuffer.wrap(datagram));
  }

  /** Abandons any earlier handshake, and starts another. */
  void dial(String name) throws IOException {
    TransportParameters greeting = TransportParameters.of(EndpointSettings.named(name), 1, 1);
    dial =
        new HandshakeInitiator(
            name,
            SmallNode.NAME,
            greeting,
            HandshakeKeys.of(HexFormat.of().parseHex(SmallNode.KEY)),
            random);
    welcome = null;
    session = null;
    send(hello());
  }

  byte[] hello() {
    return dial.hello();
  }

  /** Reads what has come, returns any cookie, and says whether the hello was welcomed. */
  boolean isWelcomed() throws IOException, MalformedException {
    for (int length; (length = socket.read(in.clear())) > 0; ) {
      int kind = in.get(0) & 0xff;
      if (kind == Envelope.WELCOME && in.getLong(1) == dial.id()) {
        welcome = Welcome.decode(in.array(), length);
      } else if (kind == Envelope.NOTICE) {
        Notice notice = Notice.decode(in.array(), length);
        if (notice.reason() == Notice.Reason.RETRY && dial.useCookie(notice.cookie())) {
          send(hello());
        }
      }
    }
    return welcome != null;
  }

  /** Returns the next packet of the session that was welcomed. */
  byte[] packet(Consumer<WireWriter> frames) throws MalformedException {
    if (session == null) {
      session = dial.finish(welcome).session();
      nextNumber = 0;
    }
    session.begin(out, nextNumber, out.array().length);
    frames.accept(out.u8(AckDelay.IMMEDIATE));
    int length = session.protect(out, nextNumber++);
    return Arrays.copyOf(out.array(), length);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
