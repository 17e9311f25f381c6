package dev.tactus;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/** Forwards UDP and TCP from one port on loopback to a node, and counts what it passes. */
final class PortRelay implements AutoCloseable {
  /** Says by a caller's host whether its datagrams pass, in both directions. */
  volatile Predicate<String> passesUdp = host -> true;

  private final InetSocketAddress target;
  private final Queue<AutoCloseable> sockets = new ConcurrentLinkedQueue<>();
  private final Queue<AutoCloseable> connections = new ConcurrentLinkedQueue<>();
  private final Map<String, AtomicLong> passed = new ConcurrentHashMap<>();
  private final int port;

  private interface Loop {
    void step() throws IOException;
  }

  PortRelay(Node node) throws IOException {
    target = new InetSocketAddress("127.0.0.1", node.address().getPort());
    ServerSocket server = null;
    DatagramSocket front = null;
    for (int attempt = 1; server == null; attempt++) {
      front = keep(new DatagramSocket(0, InetAddress.getLoopbackAddress()));
      try {
        server = keep(new ServerSocket(front.getLocalPort(), 50, front.getLocalAddress()));
      } catch (IOException taken) {
        if (attempt == 10) {
          throw taken;
        }
      }
    }
    port = front.getLocalPort();
    forwardUdp(front);
    forwardTcp(server);
  }

  String address() {
    return "127.0.0.1:" + port;
  }

  /** Returns the bytes that have passed from a caller, as in {@code udp 127.0.0.2}. */
  long bytesFrom(String caller) {
    return counter(caller).get();
  }

  void cutConnections() throws Exception {
    for (AutoCloseable each = connections.poll(); each != null; each = connections.poll()) {
      each.close();
    }
  }

  @Override
  public void close() throws Exception {
    for (AutoCloseable each : sockets) {
      each.close();
    }
    cutConnections();
  }

  private void forwardUdp(DatagramSocket front) {
    Map<InetSocketAddress, DatagramSocket> flows = new ConcurrentHashMap<>();
    repeat(
        () -> {
          DatagramPacket packet = receive(front);
          InetSocketAddress caller = (InetSocketAddress) packet.getSocketAddress();
          String host = caller.getAddress().getHostAddress();
          if (!flows.containsKey(caller)) {
            DatagramSocket back = keep(new DatagramSocket(0, front.getLocalAddress()));
            flows.put(caller, back);
            repeat(() -> pass(host, receive(back), front, caller));
          }
          if (pass(host, packet, flows.get(caller), target)) {
            counter("udp " + host).addAndGet(packet.getLength());
          }
        });
  }

  private boolean pass(String host, DatagramPacket packet, DatagramSocket out, InetSocketAddress to)
      throws IOException {
    boolean passes = passesUdp.test(host);
    if (passes) {
      packet.setSocketAddress(to);
      out.send(packet);
    }
    return passes;
  }

  private void forwardTcp(ServerSocket server) {
    repeat(
        () -> {
          Socket near = server.accept();
          connections.add(near);
          Socket far = new Socket(target.getAddress(), target.getPort());
          connections.add(far);
          pipe(near, far, counter("tcp " + near.getInetAddress().getHostAddress()));
          pipe(far, near, new AtomicLong());
        });
  }

  private static void pipe(Socket from, Socket to, AtomicLong bytes) throws IOException {
    byte[] buffer = new byte[5000];
    to.setTcpNoDelay(true);
    repeat(
        () -> {
          int count = from.getInputStream().read(buffer);
          if (count < 0) {
            from.close();
            to.close();
          } else {
            bytes.addAndGet(count);
            to.getOutputStream().write(buffer, 0, count);
          }
        });
  }

  private AtomicLong counter(String caller) {
    return passed.computeIfAbsent(caller, key -> new AtomicLong());
  }

  private <T extends AutoCloseable> T keep(T socket) {
    sockets.add(socket);
    return socket;
  }

  private static DatagramPacket receive(DatagramSocket socket) throws IOException {
    DatagramPacket packet = new DatagramPacket(new byte[1 << 16], 1 << 16);
    socket.receive(packet);
    return packet;
  }

  /** Repeats a step until its socket is closed. */
  private static void repeat(Loop loop) {
    Thread thread = new Thread(() -> untilClosed(loop), "relay");
    thread.setDaemon(true);
    thread.start();
  }

  private static void untilClosed(Loop loop) {
    boolean open = true;
    while (open) {
      try {
        loop.step();
      } catch (IOException closed) {
        open = false;
      }
    }
  }
}
