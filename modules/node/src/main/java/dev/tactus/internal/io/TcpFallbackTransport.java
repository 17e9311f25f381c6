package dev.tactus.internal.io;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Transmitter;
import dev.tactus.protocol.wire.Envelope;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Adds a twin over TCP to each link over UDP. The twins have the next numbers. The protocol decides
 * when they are used: the first datagram for a listed address dials it, and any other address is
 * reached only over a connection that it has opened.
 */
public final class TcpFallbackTransport implements Transport {
  private final Transport udp;
  private final @Nullable LinkTransport links;
  private final InetAddress bound;
  private final List<Transmitter> twins;
  private final TcpAcceptor acceptor;
  private final TcpConnector dialer;
  private final FramedConnection.Shared shared;
  private @Nullable Reader reader;
  private boolean lastReadWasTcp;
  private boolean closed;

  /** Listens at the main socket's address and port. The links are null if the node names none. */
  public TcpFallbackTransport(
      IoThread thread, UdpTransport main, @Nullable LinkTransport links, TcpLimits limits)
      throws IOException {
    this.links = links;
    udp = links == null ? main : links;
    bound = main.address().getAddress();
    int count = links == null ? 1 : links.count();
    twins = IntStream.range(count, 2 * count).<Transmitter>mapToObj(Twin::new).toList();
    shared = new FramedConnection.Shared(limits, main.errors(), new Inbound(true));
    dialer = new TcpConnector(thread, shared);
    acceptor = new TcpAcceptor(thread, main.address());
  }

  @Override
  public void start(Reader newReader, Executor background) {
    reader = newReader;
    udp.start(new Inbound(false), background);
    acceptor.start(shared, local -> twins.size() + (links == null ? 0 : links.linkAt(local)));
  }

  @Override
  public Transmitter via(int link) {
    return link < twins.size() ? udp.via(link) : twins.get(link - twins.size());
  }

  @Override
  public void transmit(InetSocketAddress to, byte[] datagram, int length) {
    udp.transmit(to, datagram, length);
  }

  @Override
  public void list(InetSocketAddress address) {
    udp.list(address);
  }

  @Override
  public void unlist(InetSocketAddress address) {
    udp.unlist(address);
    for (int link = twins.size(); link < 2 * twins.size() && !isListed(address); link++) {
      dialer.forget(new PathAddress(link, address));
    }
  }

  @Override
  public boolean isListed(InetSocketAddress address) {
    return udp.isListed(address);
  }

  @Override
  public void onProbe(List<InetSocketAddress> addresses) {
    udp.onProbe(addresses);
  }

  @Override
  public void onUp(List<InetSocketAddress> addresses) {
    if (lastReadWasTcp) {
      udp.endProbes(addresses);
    } else {
      udp.onUp(addresses);
    }
  }

  @Override
  public void endProbes(List<InetSocketAddress> addresses) {
    udp.endProbes(addresses);
  }

  @Override
  public void advanceTo(long nowNs) {
    udp.advanceTo(nowNs);
  }

  @Override
  public void flush() {
    udp.flush();
    shared.flush();
  }

  @Override
  public void close() {
    closed = true;
    acceptor.close();
    dialer.close();
    udp.close();
  }

  private Reader reader() {
    return Objects.requireNonNull(reader, "the transport has not started");
  }

  private @Nullable FramedConnection dial(PathAddress to) {
    if (closed || !isListed(to.remote())) {
      return null;
    }
    LinkAttachment from =
        links == null ? LinkAttachment.at(bound) : links.attachment(to.link() - twins.size());
    if (from == null || (links != null && !from.reaches(to.remote().getAddress()))) {
      return null;
    }
    return dialer.dial(to, from);
  }

  /** The protocol sends such a packet only where an authentic one came from, or where it dials. */
  private static boolean isOfSession(byte[] datagram) {
    int kind = datagram[0] & 0xff;
    return kind == Envelope.PACKET || kind == Envelope.PATH_PACKET;
  }

  private final class Twin implements Transmitter {
    private final int link;

    Twin(int link) {
      this.link = link;
    }

    @Override
    public void transmit(InetSocketAddress to, byte[] datagram, int length) {
      if (length == 0) {
        // Injected faults may cut a datagram to nothing, which the framing cannot carry.
        return;
      }
      PathAddress address = new PathAddress(link, to);
      FramedConnection accepted = acceptor.find(address);
      if (accepted != null) {
        if (!accepted.isProven() && isOfSession(datagram)) {
          acceptor.promote(accepted, shared.limits);
        }
        accepted.transmit(datagram, length);
        return;
      }
      FramedConnection dialed = dialer.find(address);
      if (dialed == null) {
        dialed = dial(address);
      }
      if (dialed != null) {
        dialed.transmit(datagram, length);
        // A connection that a NAT has forgotten stays open, and only its silence shows that.
        if (Endpoint.isHello(datagram, length)) {
          dialed.expectProof();
        }
      }
    }
  }

  private final class Inbound implements Reader {
    private final boolean tcp;

    Inbound(boolean tcp) {
      this.tcp = tcp;
    }

    @Override
    public void read(long nowNs, int link, InetSocketAddress from, byte[] datagram, int length) {
      lastReadWasTcp = tcp;
      reader().read(nowNs, link, from, datagram, length);
    }

    @Override
    public void readComplete() {
      reader().readComplete();
    }

    @Override
    public void onLinkChanged(int link, boolean up) {
      if (!up) {
        dialer.closeLink(twins.size() + link);
        acceptor.closeLink(twins.size() + link);
      }
      reader().onLinkChanged(link, up);
    }
  }
}
