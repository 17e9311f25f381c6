package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts TCP clients, and gives each a connection to the server. */
final class TcpRelay implements Relay {
  private static final Logger LOG = LoggerFactory.getLogger(TcpRelay.class);
  private static final int BACKLOG = 4_096;

  /** A listener that is out of file descriptors stays ready, so it rests for this long. */
  private static final long ACCEPT_PAUSE_NS = 100_000_000;

  private final ProxyEventLoop loop;
  private final int maxClients;
  private final Map<String, Toxic> toxics = new LinkedHashMap<>();
  private final Map<TcpSocket, TcpDialer> dialing = new HashMap<>();
  private final Set<TcpConnection> connections = new HashSet<>();
  private final TcpConnection.Context context;
  private @Nullable SelectionKey listener;
  private long clientsSeen;
  private boolean failing;

  TcpRelay(
      ProxyEventLoop loop, ProxyLimits limits, Function<ProxyDirection, ProxyCounters> counters) {
    this.loop = loop;
    maxClients = limits.maxClients();
    context =
        new TcpConnection.Context(
            loop,
            counters.apply(ProxyDirection.UPSTREAM),
            counters.apply(ProxyDirection.DOWNSTREAM),
            new StreamMemory(limits.maxHeldBytes()),
            connections::remove);
  }

  @Override
  public InetSocketAddress start(InetSocketAddress listen, UpstreamResolver upstream)
      throws IOException {
    ServerSocketChannel channel = ServerSocketChannel.open();
    try {
      channel.bind(listen, BACKLOG).configureBlocking(false);
      listener = loop.register(channel, SelectionKey.OP_ACCEPT, () -> accept(channel, upstream));
      return new InetSocketAddress(listen.getAddress(), channel.socket().getLocalPort());
    } catch (IOException | UnsupportedAddressTypeException failure) {
      channel.close();
      throw SocketAddresses.bindFailure("tcp", listen, failure);
    }
  }

  @Override
  public void stop() {
    if (listener != null) {
      try {
        listener.channel().close();
      } catch (IOException failure) {
        LOG.debug("Closing failed", failure);
      }
      listener = null;
    }
    dialing.values().forEach(TcpDialer::cancel);
    dialing.keySet().forEach(TcpSocket::close);
    dialing.clear();
    List.copyOf(connections).forEach(TcpConnection::close);
  }

  @Override
  public void put(Toxic toxic) {
    toxics.put(toxic.name(), toxic);
    List.copyOf(connections).forEach(connection -> connection.apply(List.of(toxic)));
  }

  @Override
  public void remove(String toxic) {
    toxics.remove(toxic);
    List.copyOf(connections).forEach(connection -> connection.remove(toxic));
  }

  @Override
  public int clients() {
    return dialing.size() + connections.size();
  }

  private void accept(ServerSocketChannel channel, UpstreamResolver upstream) {
    try {
      SocketChannel accepted = channel.accept();
      if (accepted != null) {
        dial(new TcpSocket(loop, accepted), upstream);
      }
    } catch (IOException failure) {
      warn(String.valueOf(failure.getMessage()));
      setAccepting(false);
      loop.schedule(System.nanoTime() + ACCEPT_PAUSE_NS, () -> setAccepting(true));
    }
  }

  private void setAccepting(boolean accepting) {
    if (listener != null) {
      listener.interestOps(accepting ? SelectionKey.OP_ACCEPT : 0);
    }
  }

  private void dial(TcpSocket client, UpstreamResolver upstream) {
    if (clients() >= maxClients) {
      warn("it has " + maxClients + " already; see --max-clients");
      client.reset();
      return;
    }
    long number = clientsSeen++;
    TcpDialer dialer =
        new TcpDialer(
            loop,
            upstream.addresses(),
            server -> {
              dialing.remove(client);
              failing = false;
              TcpConnection connection = new TcpConnection(context, number, client, server);
              connections.add(connection);
              connection.apply(toxics.values());
            },
            why -> {
              dialing.remove(client);
              warn("cannot connect to the upstream: " + why);
              client.close();
            });
    dialing.put(client, dialer);
    dialer.start();
  }

  private void warn(String cause) {
    if (!failing) {
      LOG.warn("A proxy turns new connections away: {}", cause);
    }
    failing = true;
  }
}
