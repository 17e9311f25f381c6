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
 * A proxy between two equals, either of which may speak first. Each has a port that stands for the
 * other, and is reached wherever it last sent from.
 */
public final class Wire {
  private final Loop loop;
  private final End[] ends = {new End(), new End()};

  private static final class End {
    @Nullable Port port;
    @Nullable Lane outward;
    @Nullable SocketAddress party;
    int portNumber;

    void receive(SocketAddress source, ByteBuffer datagram) {
      party = source;
      if (outward != null) {
        outward.carry(System.nanoTime(), datagram);
      }
    }

    boolean deliver(ByteBuffer datagram) {
      return port != null && party != null && port.send(datagram, party);
    }
  }

  /**
   * Opens two free ports on a local address.
   *
   * @param number makes its random choices differ from those of other wires
   */
  public Wire(Loop loop, InetAddress host, int number) throws IOException {
    this.loop = loop;
    DelayLine delayLine = new DelayLine(loop, ProxyLimits.DEFAULT.maxHeldBytes());
    loop.call(
        () -> {
          for (int side = 0; side < 2; side++) {
            End end = ends[side];
            end.outward =
                new Lane(2L * number + side, new Counters(), delayLine, ends[1 - side]::deliver);
            end.port = Port.bind(loop, new InetSocketAddress(host, 0), end::receive);
            end.portNumber = end.port.address().getPort();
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
            Objects.requireNonNull(ends[side].outward)
                .put(Toxic.of(Direction.UPSTREAM, faults), System.nanoTime()));
  }
}
