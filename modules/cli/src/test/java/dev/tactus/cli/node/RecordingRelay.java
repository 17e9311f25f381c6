package dev.tactus.cli.node;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.faults.Fate;
import dev.tactus.faults.Faults;
import dev.tactus.faults.FaultyLink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Vector;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/**
 * A UDP relay between a sender and a listener on loopback, which records each datagram and injects
 * faults.
 *
 * <p>Threads: one reads each socket, and one sends the delayed datagrams. The test reads copies of
 * the two synchronized lists.
 */
final class RecordingRelay implements AutoCloseable {
  /** A datagram as its sender sent it. */
  record Captured(long atNs, byte[] bytes, boolean lost) {
    boolean contains(String text) {
      return new String(bytes, ISO_8859_1).contains(text);
    }
  }

  private final DatagramSocket front = open();
  private final DatagramSocket back = open();
  private final List<Captured> outbound = new Vector<>();
  private final List<Captured> inbound = new Vector<>();
  private final ScheduledExecutorService delays = Executors.newSingleThreadScheduledExecutor();
  private final InetSocketAddress listener;
  private volatile SocketAddress sender;

  RecordingRelay(int listenerPort, Faults faults) throws IOException {
    listener = new InetSocketAddress("127.0.0.1", listenerPort);
    new Thread(() -> pump(front, new FaultyLink(faults, 1))).start();
    new Thread(() -> pump(back, new FaultyLink(faults, 2))).start();
  }

  String address() {
    return "127.0.0.1:" + front.getLocalPort();
  }

  List<Captured> fromSender() {
    return List.copyOf(outbound);
  }

  List<Captured> fromListener() {
    return List.copyOf(inbound);
  }

  void toListener(byte[] datagram) {
    send(back, listener, datagram);
  }

  void toSender(byte[] datagram) {
    send(front, sender, datagram);
  }

  @Override
  public void close() {
    front.close();
    back.close();
  }

  private void pump(DatagramSocket from, FaultyLink link) {
    byte[] buffer = new byte[65_535];
    try {
      while (!from.isClosed()) {
        DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
        from.receive(packet);
        if (from == front) {
          sender = packet.getSocketAddress();
        }
        pass(from == front, Arrays.copyOf(buffer, packet.getLength()), link);
      }
    } catch (IOException e) {
      assertThat(from.isClosed()).as(e.toString()).isTrue();
    } finally {
      delays.shutdownNow();
    }
  }

  private void pass(boolean forward, byte[] datagram, FaultyLink link) {
    long nowNs = System.nanoTime();
    Fate fate = link.send(nowNs, datagram.length);
    (forward ? outbound : inbound).add(new Captured(nowNs, datagram, fate.copies() == 0));
    for (int copy = 0; copy < fate.copies() && !delays.isShutdown(); copy++) {
      byte[] bytes = fate.bytes(copy, datagram);
      Runnable arrival = forward ? () -> toListener(bytes) : () -> toSender(bytes);
      delays.schedule(arrival, fate.arrivalNs(copy) - System.nanoTime(), TimeUnit.NANOSECONDS);
    }
  }

  private static void send(DatagramSocket socket, SocketAddress to, byte[] datagram) {
    try {
      socket.send(new DatagramPacket(datagram, datagram.length, to));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static DatagramSocket open() throws IOException {
    DatagramSocket socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    socket.setReceiveBufferSize(4 << 20);
    return socket;
  }
}
