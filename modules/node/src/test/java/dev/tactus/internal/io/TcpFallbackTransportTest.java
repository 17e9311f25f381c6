package dev.tactus.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.LogGuard;
import dev.tactus.TransportKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.Envelope;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@ExtendWith(LogGuard.class)
class TcpFallbackTransportTest implements Transport.Reader {
  private static final long LONG_NS = 600 * Time.SECOND;
  private static final long SHORT_NS = 200 * Time.MILLISECOND;
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final BlockingQueue<InetSocketAddress> arrivals = new LinkedBlockingQueue<>();
  private final List<Closeable> sockets = new ArrayList<>();
  private IoThread thread;
  private UdpTransport udp;
  private TcpFallbackTransport tcp;

  @AfterEach
  void close() throws IOException {
    for (Closeable socket : sockets) {
      socket.close();
    }
    if (tcp != null) {
      thread.runAndWait(tcp::close);
      thread.release();
    }
  }

  @ParameterizedTest
  @EnumSource
  void strangersDisplaceNeitherAPeerNorACallerFromAnotherHost(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, LONG_NS, LONG_NS));
    Socket peer = call("127.0.0.2");
    assertCarries(peer, Envelope.PACKET);
    Socket caller = call("127.0.0.3");
    List<Socket> strangers = new ArrayList<>();
    for (int i = 0; i < 20; i++) {
      strangers.add(call("127.0.0.2"));
      assertCarries(strangers.get(i), Envelope.NOTICE);
    }

    for (Socket old : strangers.subList(0, 17)) {
      assertClosed(old);
    }
    assertCarries(strangers.get(17), Envelope.WELCOME);
    assertCarries(caller, Envelope.WELCOME);
    assertCarries(peer, Envelope.PACKET);
  }

  @ParameterizedTest
  @EnumSource
  void atTheLimitOfPeersTheLongestSilentIsClosed(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 2, LONG_NS, LONG_NS));
    List<Socket> peers = List.of(call("127.0.0.1"), call("127.0.0.1"), call("127.0.0.1"));
    for (Socket peer : peers) {
      assertCarries(peer, Envelope.PATH_PACKET);
    }

    assertClosed(peers.get(0));
    assertCarries(peers.get(1), Envelope.PACKET);
  }

  @ParameterizedTest
  @EnumSource
  void aStrangerThatStopsInADatagramIsClosed(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, SHORT_NS, LONG_NS));
    Socket slow = new Socket(LOOPBACK, udp.port());
    sockets.add(slow);
    slow.getOutputStream().write(new byte[] {-1, -1, 1});

    assertClosed(slow);
  }

  @ParameterizedTest
  @EnumSource
  void aStrangerGetsOnlySoManyDatagrams(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, LONG_NS, LONG_NS));
    Socket talker = call("127.0.0.1");
    for (int i = 0; i < FramedConnection.MAX_STRANGER_DATAGRAMS; i++) {
      talker.getOutputStream().write(new byte[] {0, 1, 1});
    }

    assertClosed(talker);
    assertThat(arrivals).hasSize(FramedConnection.MAX_STRANGER_DATAGRAMS - 1);
  }

  @ParameterizedTest
  @EnumSource
  void aSilentConnectionIsClosed(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, LONG_NS, SHORT_NS));
    Socket dialed = acceptDial(listedServer());
    dialed.getOutputStream().write(new byte[] {0, 1, 1});

    assertClosed(dialed);
  }

  @ParameterizedTest
  @EnumSource
  void aConnectionIsClosedWhenAHelloGetsNoAnswer(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, SHORT_NS, LONG_NS));
    ServerSocket server = listedServer();
    Socket dialed = acceptDial(server);
    dialed.getOutputStream().write(new byte[] {0, 1, 1});
    arrivals.poll(SHORT_NS, TimeUnit.NANOSECONDS);

    send(server.getLocalSocketAddress(), Envelope.HELLO, 1);

    dialed.setSoTimeout(30_000);
    assertThat(dialed.getInputStream().readAllBytes()).hasSizeLessThanOrEqualTo(3);
  }

  @ParameterizedTest
  @EnumSource
  void onlyAListedAddressIsDialedAndNotAgainAtOnce(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, LONG_NS, LONG_NS));
    ServerSocket unlisted = new ServerSocket(0, 50, LOOPBACK);
    sockets.add(unlisted);
    send(unlisted.getLocalSocketAddress(), Envelope.HELLO, 1);
    ServerSocket server = listedServer();
    long beginNs = System.nanoTime();
    acceptDial(server).close();

    int redials = 0;
    server.setSoTimeout(5);
    for (int i = 0; i < 20; i++) {
      send(server.getLocalSocketAddress(), Envelope.HELLO, 1);
      redials += accepts(server) ? 1 : 0;
    }

    assertThat((long) redials).isLessThanOrEqualTo((System.nanoTime() - beginNs) / Time.SECOND);
    unlisted.setSoTimeout(1);
    assertThatThrownBy(unlisted::accept).isInstanceOf(SocketTimeoutException.class);
  }

  @ParameterizedTest
  @EnumSource
  void whatAPeerDoesNotReadIsDropped(TransportKind kind) throws Exception {
    open(kind, new TcpLimits(4, 4, LONG_NS, LONG_NS));
    Socket peer = call("127.0.0.1");
    for (int i = 0; i < 500; i++) {
      send(peer.getLocalSocketAddress(), Envelope.PACKET, 60_000);
    }

    // The kernel's buffers take a few megabytes of these thirty.
    assertThat(udp.status().sendErrors()).isGreaterThan(250);
  }

  @Override
  public void read(long nowNs, int link, InetSocketAddress from, byte[] datagram, int length) {
    if (link == 1 && length == 1) {
      arrivals.add(from);
    }
  }

  @Override
  public void readComplete() {}

  private void open(TransportKind kind, TcpLimits limits) throws IOException {
    kind.require();
    thread = IoThread.start("test", kind == TransportKind.NIO, 0);
    // A port that is free for TCP is nearly always free for UDP, of which there are fewer.
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, LOOPBACK)) {
      port = free.getLocalPort();
    }
    udp = new UdpTransport(thread, new InetSocketAddress(LOOPBACK, port), 1 << 16, 10);
    tcp = new TcpFallbackTransport(thread, udp, null, limits);
    thread.runAndWait(() -> tcp.start(this, Runnable::run));
  }

  private Socket call(String from) throws IOException, InterruptedException {
    Socket socket = new Socket(LOOPBACK, udp.port(), InetAddress.getByName(from), 0);
    sockets.add(socket);
    socket.setSoTimeout(30_000);
    socket.getOutputStream().write(new byte[] {0, 1, 1});
    assertThat(arrivals.poll(30, TimeUnit.SECONDS)).isEqualTo(socket.getLocalSocketAddress());
    return socket;
  }

  private ServerSocket listedServer() throws IOException {
    ServerSocket server = new ServerSocket(0, 50, LOOPBACK);
    sockets.add(server);
    server.setSoTimeout(30_000);
    thread.runAndWait(() -> tcp.list((InetSocketAddress) server.getLocalSocketAddress()));
    return server;
  }

  /** The datagram that makes it dial is not lost. */
  private Socket acceptDial(ServerSocket server) throws IOException {
    send(server.getLocalSocketAddress(), Envelope.HELLO, 1);
    Socket socket = server.accept();
    sockets.add(socket);
    assertThat(socket.getInputStream().readNBytes(3)).containsExactly(0, 1, Envelope.HELLO);
    return socket;
  }

  private static boolean accepts(ServerSocket server) throws IOException {
    try {
      server.accept().close();
      return true;
    } catch (SocketTimeoutException none) {
      return false;
    }
  }

  private void send(SocketAddress to, int kind, int length) {
    byte[] datagram = new byte[length];
    datagram[0] = (byte) kind;
    thread.runAndWait(
        () -> {
          tcp.via(1).transmit((InetSocketAddress) to, datagram, length);
          tcp.flush();
        });
  }

  private void assertCarries(Socket socket, int kind) throws IOException {
    send(socket.getLocalSocketAddress(), kind, 1);
    assertThat(socket.getInputStream().readNBytes(3)).containsExactly(0, 1, kind);
  }

  private static void assertClosed(Socket socket) throws IOException {
    socket.setSoTimeout(30_000);
    assertThat(socket.getInputStream().read()).isEqualTo(-1);
  }
}
