package dev.tactus.chaos.proxy;

import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A proxy between two peers, either of which may send first. Each peer sends to its own port, and
 * is reached at its latest source address.
 *
 * <p>Threads: the event loop owns both ends. The constructor and {@link #setFaults} hand it their
 * work and wait, after which any thread may read the port numbers.
 */
public final class PeerRelay {
  private final ProxyEventLoop loop;
  private final End[] ends = {new End(), new End()};

  private static final class End {
    @Nullable ProxySocket socket;
    @Nullable ToxicChain outbound;
    @Nullable SocketAddress peerAddress;
    int portNumber;

    void receive(SocketAddress source, ByteBuffer datagram) {
      peerAddress = source;
      if (outbound != null) {
        outbound.forward(System.nanoTime(), datagram);
      }
    }

    boolean deliver(ByteBuffer datagram) {
      return socket != null && peerAddress != null && socket.send(datagram, peerAddress);
    }
  }

  /**
   * Opens two free ports on a local address.
   *
   * @param number makes its random choices differ from those of other relays
   */
  public PeerRelay(ProxyEventLoop loop, InetAddress host, int number) throws IOException {
    this.loop = loop;
    DelayLine delayLine = new DelayLine(loop, ProxyLimits.DEFAULT.maxHeldBytes());
    loop.call(
        () -> {
          for (int side = 0; side < 2; side++) {
            End end = ends[side];
            end.outbound =
                new ToxicChain(
                    2L * number + side, new ProxyCounters(), delayLine, ends[1 - side]::deliver);
            end.socket = ProxySocket.bind(loop, new InetSocketAddress(host, 0), end::receive);
            end.portNumber = end.socket.address().getPort();
          }
          return true;
        });
  }

  /** Returns the port that side 0 or 1 sends to, and hears from. */
  public int port(int side) {
    return ends[side].portNumber;
  }

  /** Sets the faults on what one side sends. */
  public void setFaults(int side, Faults faults) {
    loop.execute(
        () ->
            Objects.requireNonNull(ends[side].outbound)
                .put(Toxic.of(ProxyDirection.UPSTREAM, faults), System.nanoTime()));
  }
}
