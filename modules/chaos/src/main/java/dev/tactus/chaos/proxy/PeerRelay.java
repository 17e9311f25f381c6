package dev.tactus.chaos.proxy;

import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A proxy between two peers, either of which may send first. Each of a peer's interfaces has a
 * port, at which the other peer reaches it and hears from it. A datagram's source address tells
 * which interface sent it, and an interface is reached at its latest source address.
 *
 * <p>Threads: the event loop owns both sides. The constructor and {@link #setFaults} hand it their
 * work and wait, after which any thread may read the port numbers.
 */
public final class PeerRelay {
  /** Keeps the random choices of each pair of interfaces apart. */
  private static final long SEED_STEP = 1L << 20;

  private final ProxyEventLoop loop;
  private final List<List<End>> sides;

  /** One interface of a peer. */
  private static final class End {
    final InetAddress source;

    /** By the interface of the other side that they lead to. */
    final List<ToxicChain> outbound = new ArrayList<>();

    @Nullable ProxySocket socket;
    @Nullable SocketAddress peerAddress;
    int portNumber;

    End(InetAddress source) {
      this.source = source;
    }

    boolean deliver(ByteBuffer datagram, End to) {
      return socket != null && to.peerAddress != null && socket.send(datagram, to.peerAddress);
    }
  }

  /**
   * Opens a free port on a local address for each interface.
   *
   * @param sources for side 0 and side 1, the source address of each interface. Any other address
   *     counts as the first.
   * @param number makes its random choices differ from those of other relays
   */
  public PeerRelay(
      ProxyEventLoop loop, InetAddress host, List<List<InetAddress>> sources, int number)
      throws IOException {
    this.loop = loop;
    sides = sources.stream().map(side -> side.stream().map(End::new).toList()).toList();
    DelayLine delayLine = new DelayLine(loop, ProxyLimits.DEFAULT.maxHeldBytes());
    loop.call(
        () -> {
          for (int side = 0; side < 2; side++) {
            open(side, host, 2L * number + side, delayLine);
          }
          return true;
        });
  }

  /** Returns the port at which the other side reaches an interface of side 0 or 1. */
  public int port(int side, int place) {
    return sides.get(side).get(place).portNumber;
  }

  /** Sets the faults on what an interface of one side sends to an interface of the other. */
  public void setFaults(int side, int from, int to, Faults faults) {
    ToxicChain chain = sides.get(side).get(from).outbound.get(to);
    loop.execute(() -> chain.put(Toxic.of(ProxyDirection.UPSTREAM, faults), System.nanoTime()));
  }

  private void open(int side, InetAddress host, long firstSeed, DelayLine delayLine)
      throws IOException {
    List<End> others = sides.get(1 - side);
    long seed = firstSeed;
    for (End end : sides.get(side)) {
      for (End other : others) {
        end.outbound.add(
            new ToxicChain(
                seed, new ProxyCounters(), delayLine, bytes -> end.deliver(bytes, other)));
        seed += SEED_STEP;
      }
      int place = sides.get(side).indexOf(end);
      end.socket =
          ProxySocket.bind(
              loop,
              new InetSocketAddress(host, 0),
              (source, datagram) -> receive(others, source, place, datagram));
      end.portNumber = end.socket.address().getPort();
    }
  }

  private static void receive(
      List<End> senders, SocketAddress source, int to, ByteBuffer datagram) {
    End sender = senders.get(0);
    for (End each : senders) {
      if (source instanceof InetSocketAddress address && each.source.equals(address.getAddress())) {
        sender = each;
      }
    }
    sender.peerAddress = source;
    sender.outbound.get(to).forward(System.nanoTime(), datagram);
  }
}
