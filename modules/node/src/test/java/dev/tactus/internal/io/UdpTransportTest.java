package dev.tactus.internal.io;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tactus.LogGuard;
import dev.tactus.OnBothTransports;
import dev.tactus.TransportKind;
import dev.tactus.protocol.wire.Envelope;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.util.ArrayList;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/** Which address and port a datagram leaves from. The time of sending is the test's to set. */
@ExtendWith(LogGuard.class)
class UdpTransportTest implements Transport.Reader {
  private final Semaphore arrivals = new Semaphore(0);
  private final List<InetSocketAddress> senders = new Vector<>();
  private IoThread thread;
  private UdpTransport udp;
  private DatagramSocket peer;
  private InetSocketAddress peerAddress;
  private long nowNs = NanoClock.nowNs();
  private volatile boolean bringsPeerUp;

  @AfterEach
  void close() {
    if (thread != null) {
      thread.runAndWait(udp::close);
      thread.release();
      peer.close();
    }
  }

  @Test
  void aCallerIsAnsweredFromAnAddressThatNoInterfaceLists() throws Exception {
    open(TransportKind.EPOLL, "0.0.0.0");
    // The first call tells a node at a free port that it is a listener.
    receive(at("127.0.0.1"), Envelope.HELLO);

    for (String host : List.of("127.0.0.2", "127.0.0.3", "127.0.0.2")) {
      receive(at(host), Envelope.HELLO);
      assertThat(send()).isEqualTo(at(host));
    }
  }

  @Test
  void aStrayPacketAtAnotherAddressDoesNotMoveTheAnswers() throws Exception {
    open(TransportKind.EPOLL, "0.0.0.0");
    receive(at("127.0.0.1"), Envelope.HELLO);
    receive(at("127.0.0.2"), Envelope.HELLO);

    receive(at("127.0.0.3"), Envelope.PACKET);

    assertThat(send()).isEqualTo(at("127.0.0.2"));
  }

  @Test
  void towardAListedPeerTheSystemPicksTheSourceUntilThatPeerDials() throws Exception {
    open(TransportKind.EPOLL, "0.0.0.0");
    receive(at("127.0.0.1"), Envelope.PACKET);
    peer.close();
    openPeer();
    thread.runAndWait(() -> udp.list(peerAddress));

    receive(at("127.0.0.2"), Envelope.PACKET);
    assertThat(send()).isEqualTo(at("127.0.0.1"));
    receive(at("127.0.0.2"), Envelope.HELLO);
    assertThat(send()).isEqualTo(at("127.0.0.2"));
  }

  @OnBothTransports
  void overflowSocketsKeepTheSourceAndLetNobodyElseHaveThePort(TransportKind transport)
      throws Exception {
    open(transport, "127.0.0.1");

    for (int i = 0; i < 100; i++) {
      assertThat(send()).isEqualTo(at("127.0.0.1"));
    }

    receive(at("127.0.0.1"), Envelope.PACKET);
    try (DatagramSocket rival = new DatagramSocket(null)) {
      rival.setOption(StandardSocketOptions.SO_REUSEPORT, true);
      assertThatThrownBy(() -> rival.bind(at("127.0.0.1"))).isInstanceOf(BindException.class);
    }
  }

  @OnBothTransports
  void afterALongSilenceEveryFourthProbeLeavesFromAPortThatChanges(TransportKind transport)
      throws Exception {
    openListed(transport);

    assertThat(probe(15)).containsOnly(udp.port());
    List<Integer> later = probe(64);

    assertThat(later.stream().filter(port -> port == udp.port())).hasSize(48);
    assertThat(later.stream().filter(port -> port != udp.port()).distinct()).hasSize(4);
  }

  @OnBothTransports
  void aLateAnswerAtAnAlternatePortMovesThePeerThereForGood(TransportKind transport)
      throws Exception {
    openListed(transport);
    int alternate = probe(16).get(15);
    probe(60);

    answerAt(alternate);
    receive(at("127.0.0.1"), Envelope.WELCOME);

    assertThat(alternate).isNotEqualTo(udp.port());
    assertThat(send().getPort()).isEqualTo(alternate);
    assertThat(probe(400).subList(396, 400)).contains(alternate, udp.port());
    answerAt(udp.port());
    assertThat(send().getPort()).isEqualTo(udp.port());
  }

  @Test
  void aLateAnswerAtTheMainPortKeepsThePeerThere() throws Exception {
    openListed(TransportKind.NIO);
    int alternate = probe(16).get(15);

    answerAt(udp.port());
    receive(new InetSocketAddress("127.0.0.1", alternate), Envelope.WELCOME);

    assertThat(probe(15)).containsOnly(udp.port());
  }

  @Test
  void anUnusedAlternatePortIsClosedWhenTheRotationReachesIt() throws Exception {
    openListed(TransportKind.EPOLL);
    int alternate = probe(16).get(15);

    probe(16 * AlternatePorts.PORTS);

    try (DatagramSocket successor =
        new DatagramSocket(new InetSocketAddress("127.0.0.1", alternate))) {
      assertThat(successor.isBound()).isTrue();
    }
  }

  @Test
  void aStrangerCannotDialAnAlternatePort() throws Exception {
    openListed(TransportKind.NIO);
    InetSocketAddress alternate = new InetSocketAddress("127.0.0.1", probe(16).get(15));

    try (DatagramSocket stranger = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
      stranger.send(new DatagramPacket(new byte[] {(byte) Envelope.HELLO}, 1, alternate));
    }
    receive(alternate, Envelope.HELLO);

    assertThat(senders).containsExactly(peerAddress);
  }

  @Override
  public void read(long atNs, int link, InetSocketAddress from, byte[] datagram, int length) {
    senders.add(from);
    if (bringsPeerUp) {
      udp.onUp(List.of(peerAddress));
    }
    arrivals.release();
  }

  @Override
  public void readComplete() {}

  private void open(TransportKind transport, String host) throws IOException {
    transport.require();
    thread = IoThread.start("test", transport == TransportKind.NIO, 0);
    udp = new UdpTransport(thread, new InetSocketAddress(host, 0), 1 << 16, 10);
    thread.runAndWait(() -> udp.start(this, Runnable::run));
    openPeer();
  }

  private void openPeer() throws IOException {
    peer = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    peer.setSoTimeout(30_000);
    peerAddress = (InetSocketAddress) peer.getLocalSocketAddress();
  }

  private void openListed(TransportKind transport) throws IOException {
    open(transport, "127.0.0.1");
    thread.runAndWait(() -> udp.list(peerAddress));
  }

  private InetSocketAddress at(String host) {
    return new InetSocketAddress(host, udp.port());
  }

  private void receive(InetSocketAddress at, int type) throws IOException, InterruptedException {
    peer.send(new DatagramPacket(new byte[] {(byte) type}, 1, at));
    assertThat(arrivals.tryAcquire(30, TimeUnit.SECONDS)).isTrue();
  }

  private void answerAt(int port) throws IOException, InterruptedException {
    bringsPeerUp = true;
    receive(new InetSocketAddress("127.0.0.1", port), Envelope.WELCOME);
    bringsPeerUp = false;
  }

  /** Sends a probe each second, and returns the ports that they came from. */
  private List<Integer> probe(int count) throws IOException {
    List<Integer> ports = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      nowNs += SECOND;
      thread.runAndWait(
          () -> {
            udp.advanceTo(nowNs);
            udp.onProbe(List.of(peerAddress));
          });
      ports.add(send().getPort());
    }
    return ports;
  }

  /** Sends a datagram to the peer, and returns where it came from. */
  private InetSocketAddress send() throws IOException {
    thread.runAndWait(
        () -> {
          udp.advanceTo(nowNs);
          udp.transmit(peerAddress, new byte[1], 1);
          udp.flush();
        });
    DatagramPacket packet = new DatagramPacket(new byte[1], 1);
    peer.receive(packet);
    return (InetSocketAddress) packet.getSocketAddress();
  }
}
