package dev.tactus.internal.io;

import dev.tactus.protocol.api.PathAddress;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.ServerSocketChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Listens on TCP, and bounds the connections that it accepts. Once bound, it is for the I/O thread.
 *
 * <p>Each is a stranger's until it carries a session. Strangers have a limit of their own, so they
 * never displace a peer. A new one is never refused, since it may be a peer: it displaces the
 * oldest of the host that has the most.
 */
final class TcpAcceptor {
  private static final Logger LOG = LoggerFactory.getLogger(TcpAcceptor.class);

  /** One subscriber has a whole IPv6 prefix of this length. */
  private static final int HOST_PREFIX_BYTES = 8;

  private final IoThread thread;
  private final ServerSocketChannel server;
  private final Map<PathAddress, FramedConnection> accepted = new HashMap<>();
  private final Set<FramedConnection> proven = new HashSet<>();
  private final Set<FramedConnection> strangers = new LinkedHashSet<>();
  private final Map<ByteBuffer, Integer> strangersByHost = new HashMap<>();
  private final LogRateLimiter logLimiter = new LogRateLimiter();

  /** Binds the socket, which accepts nothing until it is started. */
  TcpAcceptor(IoThread thread, InetSocketAddress address) throws IOException {
    this.thread = thread;
    server = thread.isEpoll() ? new EpollServerSocketChannel() : new NioServerSocketChannel();
    server.config().setAutoRead(false);
    ChannelFuture step = thread.loop().register(server).awaitUninterruptibly();
    if (step.isSuccess()) {
      step = server.bind(address).awaitUninterruptibly();
      if (step.isSuccess()) {
        return;
      }
      server.close().awaitUninterruptibly();
    }
    throw new IOException(SendErrors.describe(step.cause()) + ", for TCP", step.cause());
  }

  /** Starts to accept. The function gives the link of a call to a local address. */
  void start(FramedConnection.Shared shared, ToIntFunction<InetAddress> linkAt) {
    server.pipeline().addLast(new Inbound(shared, linkAt));
    server.config().setAutoRead(true);
  }

  @Nullable FramedConnection find(PathAddress address) {
    return accepted.get(address);
  }

  /** Called when a stranger's connection turns out to carry a session. */
  void promote(FramedConnection connection, TcpLimits limits) {
    removeStranger(connection);
    connection.onProven();
    if (proven.size() >= limits.proven()) {
      evict(Collections.min(proven, Comparator.comparingLong(FramedConnection::heardNs)));
    }
    proven.add(connection);
  }

  void closeLink(int link) {
    List.copyOf(accepted.values()).stream()
        .filter(connection -> connection.address.link() == link)
        .forEach(this::evict);
  }

  void close() {
    server.close();
    List.copyOf(accepted.values()).forEach(this::evict);
  }

  private void admit(Channel channel, PathAddress address, FramedConnection.Shared shared) {
    if (strangers.size() >= shared.limits.strangers()) {
      int most = Collections.max(strangersByHost.values());
      strangers.stream()
          .filter(each -> strangersByHost.getOrDefault(hostOf(each), 0) == most)
          .findFirst()
          .ifPresent(this::evict);
      if (logLimiter.allows()) {
        LOG.warn("Over {} TCP connections have no session; closing old ones", strangers.size() + 1);
      }
    }
    FramedConnection connection = new FramedConnection(channel, address, false, shared);
    accepted.put(address, connection);
    strangers.add(connection);
    strangersByHost.merge(hostOf(connection), 1, Integer::sum);
    connection.start(() -> forget(connection));
  }

  private void evict(FramedConnection connection) {
    forget(connection);
    connection.close();
  }

  private void forget(FramedConnection connection) {
    accepted.remove(connection.address, connection);
    proven.remove(connection);
    removeStranger(connection);
  }

  private void removeStranger(FramedConnection connection) {
    if (strangers.remove(connection)) {
      ByteBuffer host = hostOf(connection);
      if (strangersByHost.merge(host, -1, Integer::sum) == 0) {
        strangersByHost.remove(host);
      }
    }
  }

  private static ByteBuffer hostOf(FramedConnection connection) {
    byte[] bytes = connection.address.remote().getAddress().getAddress();
    return ByteBuffer.wrap(bytes, 0, Math.min(bytes.length, HOST_PREFIX_BYTES));
  }

  private final class Inbound extends ChannelInboundHandlerAdapter {
    private final FramedConnection.Shared shared;
    private final ToIntFunction<InetAddress> linkAt;

    Inbound(FramedConnection.Shared shared, ToIntFunction<InetAddress> linkAt) {
      this.shared = shared;
      this.linkAt = linkAt;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      SocketChannel channel = (SocketChannel) message;
      InetSocketAddress local = channel.localAddress();
      InetSocketAddress remote = channel.remoteAddress();
      PathAddress address =
          local == null || remote == null
              ? null
              : new PathAddress(linkAt.applyAsInt(local.getAddress()), remote);
      if (address == null || accepted.containsKey(address) || !server.isOpen()) {
        channel.unsafe().closeForcibly();
        return;
      }
      SocketOptions.configureTcp(channel.config(), thread.isEpoll());
      if (thread.loop().register(channel).isSuccess()) {
        admit(channel, address, shared);
      }
    }

    /** Without a free file descriptor, accepting would fail again at once. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (logLimiter.allows()) {
        LOG.warn("Cannot accept a TCP connection: {}", SendErrors.describe(cause));
      }
      server.config().setAutoRead(false);
      Runnable resume = () -> server.config().setAutoRead(true);
      thread.loop().schedule(resume, 1, TimeUnit.SECONDS);
    }
  }
}
