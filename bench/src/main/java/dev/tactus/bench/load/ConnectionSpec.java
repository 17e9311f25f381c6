package dev.tactus.bench.load;

import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.network.Side;
import java.io.IOException;
import java.io.Serializable;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.concurrent.atomic.AtomicInteger;

/** The two addresses of one connection, and what it is for. */
public record ConnectionSpec(
    InetSocketAddress sender, InetSocketAddress receiver, TrafficPattern pattern)
    implements Serializable {
  // Below the ephemeral range, and in turn, so that no late packet meets a later connection.
  private static final int FIRST_PORT = 20_000;
  private static final int PORTS = 10_000;
  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger((int) (ProcessHandle.current().pid() % 100 * 100));

  /** Returns a pair of unused ports in a lane of the network. */
  public static ConnectionSpec in(BenchNetwork network, int lane, TrafficPattern pattern)
      throws IOException {
    return new ConnectionSpec(
        new InetSocketAddress(network.host(Side.SENDER, lane), freePort()),
        new InetSocketAddress(network.host(Side.RECEIVER, lane), freePort()),
        pattern);
  }

  /** Returns a port that is free on loopback, for both TCP and UDP. */
  public static int freePort() throws IOException {
    for (int tries = 0; tries < PORTS; tries++) {
      int port = FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
      if (isFree(port)) {
        return port;
      }
    }
    throw new IOException("no free port among the " + PORTS + " from " + FIRST_PORT);
  }

  private static boolean isFree(int port) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket tcp = new ServerSocket(port, 1, loopback);
        DatagramSocket udp = new DatagramSocket(port, loopback)) {
      return tcp.isBound() && udp.isBound();
    } catch (BindException taken) {
      return false;
    }
  }

  /** Returns the address as {@code HOST:PORT}. */
  public static String text(InetSocketAddress address) {
    return address.getHostString() + ":" + address.getPort();
  }
}
