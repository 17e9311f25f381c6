package dev.tactus.internal.io;

import dev.tactus.internal.io.Binding.Kind;
import dev.tactus.protocol.Endpoint;
import io.netty.channel.ChannelException;
import io.netty.channel.EventLoop;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The UDP sockets of a node, or of one of its links, which the protocol sees as one. It picks the
 * {@link Binding} that each datagram leaves from: the main one, one of the {@link LocalAddresses}
 * or one of the {@link AlternatePorts}. Once bound, it is for the I/O thread alone.
 */
public final class UdpTransport implements Transport {
  private static final Logger LOG = LoggerFactory.getLogger(UdpTransport.class);

  private static final int SPARE_REMOTES = 1024;
  private static final int MAX_REMOTES = 1 << 18;

  /** What the system granted, and how sending has gone. */
  public record Status(
      String transport,
      int receiveBufferBytes,
      int sendBufferBytes,
      boolean segmentationOffload,
      long sendErrors) {}

  private final IoThread thread;
  private final boolean hasFixedPort;
  private final int maxRemotes;
  private final SocketPool pool;
  private final Ipv6Zones zones = new Ipv6Zones();
  private final RemoteAddressTable remotes;
  private final AlternatePorts alternates;
  private Binding main;
  private @Nullable LocalAddresses localAddresses;
  private @Nullable Reader reader;
  private @Nullable Future<?> zoneWatch;
  private Runnable onClosed = () -> {};
  private long nowNs;

  // Where the latest datagram arrived, and from whom.
  private Binding arrivedAt;
  private @Nullable RemoteAddress arrivedFrom;

  /** Binds the main socket, which reads nothing until it has a reader. A wildcard is dual-stack. */
  public UdpTransport(IoThread thread, InetSocketAddress address, int bufferBytes, int maxPeers)
      throws IOException {
    this(
        thread,
        address,
        new SocketPool(thread, bufferBytes),
        (int) Math.min(MAX_REMOTES, 2L * maxPeers + SPARE_REMOTES));
  }

  private UdpTransport(IoThread thread, InetSocketAddress address, SocketPool pool, int maxRemotes)
      throws IOException {
    this.thread = thread;
    this.pool = pool;
    this.maxRemotes = maxRemotes;
    hasFixedPort = address.getPort() != 0;
    remotes = new RemoteAddressTable(zones, maxRemotes);
    alternates = new AlternatePorts(remotes::isUsedByListedPeer);
    main = new Binding(Kind.MAIN, address, pool, pool.bind(address), Inbound::new);
    arrivedAt = main;
  }

  public int port() {
    return main.address().getPort();
  }

  /** Returns the most that leaves without being fragmented, if the path allows it. */
  public int largestDatagram() {
    return main.primary().largestDatagram();
  }

  public Status status() {
    UdpSocket socket = main.primary();
    return new Status(
        thread.isEpoll() ? "epoll" : "nio",
        socket.receiveBufferBytes(),
        socket.sendBufferBytes(),
        socket.isOffloading(),
        pool.errors().count());
  }

  @Override
  public void list(InetSocketAddress address) {
    remotes.list(address);
  }

  @Override
  public void unlist(InetSocketAddress address) {
    remotes.unlist(address);
  }

  @Override
  public boolean isListed(InetSocketAddress address) {
    return remotes.get(address).isListed();
  }

  @Override
  public void onProbe(List<InetSocketAddress> addresses) {
    addresses.forEach(address -> remotes.get(address).onProbe(nowNs));
  }

  @Override
  public void endProbes(List<InetSocketAddress> addresses) {
    addresses.forEach(address -> remotes.get(address).endProbes());
  }

  @Override
  public void onUp(List<InetSocketAddress> addresses) {
    for (InetSocketAddress address : addresses) {
      RemoteAddress remote = remotes.get(address);
      remote.endProbes();
      // An older release may reply from another address than the one that we sent to.
      if (remote == arrivedFrom || arrivedAt.kind() == Kind.ALTERNATE_PORT) {
        remote.moveTo(nowNs, arrivedAt);
      }
    }
  }

  @Override
  public void transmit(InetSocketAddress to, byte[] datagram, int length) {
    RemoteAddress remote = remotes.get(to);
    Binding binding = bindingFor(remote);
    boolean active = remote.isActive(nowNs);
    InetSocketAddress target = to;
    Ipv6Zones.Zone zone = remote.zone();
    if (zone != null) {
      if (zone.takeErrors(pool.errors()) || !active) {
        zone.refresh(nowNs);
      }
      target = zone.apply(to);
    }
    if (active) {
      binding.transmit(nowNs, target, datagram, length);
    } else {
      binding.transmitToSilent(nowNs, target, datagram, length);
    }
  }

  /** Runs the action on the I/O thread once the main socket has closed, whoever closed it. */
  public void whenClosed(Runnable action) {
    onClosed = action;
    watchForClose(main);
  }

  @Override
  public void close() {
    if (zoneWatch != null) {
      zoneWatch.cancel(false);
    }
    pool.close();
  }

  @Override
  public void start(Reader newReader, Executor background) {
    if (main.address().getAddress().isAnyLocalAddress()) {
      localAddresses = new LocalAddresses(main, pool, thread.loop(), background);
      // A node at an ephemeral port may only ever dial, so it waits for a first inbound handshake.
      if (hasFixedPort) {
        localAddresses.bindAll();
      }
    }
    startReading(newReader);
  }

  /** Starts without a socket for each address of a wildcard, which would take a link's traffic. */
  void startReading(Reader newReader) {
    reader = newReader;
    Ipv6Zones.Zone zone = zones.of(main.address().getAddress());
    if (zone != null) {
      long periodNs = 2 * Ipv6Zones.REFRESH_NS;
      zoneWatch =
          thread
              .loop()
              .scheduleWithFixedDelay(
                  () -> rebindIfZoneChanged(zone), periodNs, periodNs, TimeUnit.NANOSECONDS);
    }
    main.startReading();
  }

  @Override
  public void advanceTo(long newNowNs) {
    nowNs = newNowNs;
  }

  @Override
  public void flush() {
    pool.flush();
  }

  InetSocketAddress address() {
    return main.address();
  }

  SendErrors errors() {
    return pool.errors();
  }

  long lastReceivedNs(InetSocketAddress from) {
    return remotes.get(from).lastReceivedNs();
  }

  /** Binds the sockets of a link, at this one's port or at 0. Returns null if that fails. */
  @Nullable UdpTransport tryOpenLink(LinkAttachment link, int port) {
    InetSocketAddress at = new InetSocketAddress(link.source(), port);
    try {
      UdpTransport opened =
          new UdpTransport(thread, at, pool.forLink(link.interfaceIndex()), maxRemotes);
      remotes.forEachListing(opened::list);
      return opened;
    } catch (IOException | ChannelException e) {
      LOG.debug("Cannot bind {}: {}", NetUtil.toSocketAddressString(at), e.getMessage());
      return null;
    }
  }

  /** Runs the action once the port can be bound again: NIO frees it only in its next select. */
  public void whenFree(Runnable action) {
    // The first timer may run before the next select, and the second cannot.
    shortly(() -> shortly(action));
  }

  private Binding bindingFor(RemoteAddress remote) {
    RemoteAddress.Source choice = remote.nextSource(nowNs);
    if (choice == RemoteAddress.Source.ALTERNATE_PORT) {
      return alternates.current(nowNs, main);
    }
    Binding source = remote.source();
    if (source == null || choice == RemoteAddress.Source.MAIN) {
      return main;
    }
    if (localAddresses != null && source.kind() == Kind.LOCAL_ADDRESS) {
      localAddresses.onTransmit(nowNs);
    }
    return source;
  }

  /** A socket at a link-local address is tied to its interface's index, and dies with it. */
  private void rebindIfZoneChanged(Ipv6Zones.Zone zone) {
    zone.refresh(NanoClock.nowNs());
    InetSocketAddress present = zone.apply(main.address());
    if (Ipv6Zones.indexOf(present.getAddress()) == Ipv6Zones.indexOf(main.address().getAddress())) {
      return;
    }
    Binding old = main;
    Binding next = old.tryOpen(Kind.MAIN, present);
    if (next != null) {
      main = next;
      watchForClose(next);
      old.close();
      alternates.closeAll();
    }
  }

  private void watchForClose(Binding binding) {
    binding
        .primary()
        .whenClosed(
            () -> {
              if (binding == main) {
                onClosed.run();
              }
            });
  }

  private void shortly(Runnable action) {
    EventLoop loop = thread.loop();
    if (loop.isShuttingDown()) {
      loop.terminationFuture().addListener(ended -> action.run());
    } else {
      loop.schedule(() -> {}, 1, TimeUnit.MILLISECONDS).addListener(due -> action.run());
    }
  }

  /** Reads the sockets of one binding. */
  private final class Inbound implements UdpSocket.Reader {
    private final Binding at;

    Inbound(Binding at) {
      this.at = at;
    }

    @Override
    public void read(InetSocketAddress from, InetSocketAddress to, byte[] datagram, int length) {
      nowNs = NanoClock.nowNs();
      RemoteAddress remote = remotes.get(from);
      boolean hello = Endpoint.isHello(datagram, length);
      if (hello && at.kind() == Kind.ALTERNATE_PORT && !remote.isListed()) {
        // A firewall's rules for the main port do not cover this one.
        return;
      }
      arrivedFrom = remote;
      arrivedAt =
          at == main && localAddresses != null && remote.isInitiator(hello)
              ? localAddresses.onInbound(nowNs, to.getAddress())
              : at;
      remote.onDatagram(nowNs, arrivedAt, hello);
      if (reader != null) {
        reader.read(nowNs, 0, from, datagram, length);
      }
    }

    @Override
    public void readComplete() {
      if (reader != null) {
        reader.readComplete();
      }
    }
  }
}
