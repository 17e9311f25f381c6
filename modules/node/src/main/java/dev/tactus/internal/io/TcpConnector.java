package dev.tactus.internal.io;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Time;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelFuture;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.SocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens TCP connections, at a bounded rate for each link and address. For the I/O thread. */
final class TcpConnector {
  private static final Logger LOG = LoggerFactory.getLogger(TcpConnector.class);

  /** The time between dials doubles from the first to the second while none is answered. */
  private static final long MIN_REDIAL_NS = Time.SECOND;

  private static final long MAX_REDIAL_NS = 4 * Time.SECOND;

  private record LastDial(long startedNs, long waitNs) {}

  private final IoThread thread;
  private final FramedConnection.Shared shared;
  private final Map<PathAddress, FramedConnection> open = new HashMap<>();
  private final Map<PathAddress, LastDial> lastDials = new HashMap<>();

  TcpConnector(IoThread thread, FramedConnection.Shared shared) {
    this.thread = thread;
    this.shared = shared;
  }

  @Nullable FramedConnection find(PathAddress address) {
    return open.get(address);
  }

  /** Starts to connect. Returns null if it is too soon for that, or no socket can be had. */
  @Nullable FramedConnection dial(PathAddress to, LinkAttachment from) {
    long nowNs = NanoClock.nowNs();
    LastDial last = lastDials.get(to);
    if (last != null && nowNs - last.startedNs < last.waitNs) {
      return null;
    }
    long waitNs = last == null ? MIN_REDIAL_NS : Math.min(MAX_REDIAL_NS, 2 * last.waitNs);
    lastDials.put(to, new LastDial(nowNs, waitNs));
    SocketChannel channel = tryOpen(to, from);
    if (channel == null) {
      return null;
    }
    FramedConnection connection = new FramedConnection(channel, to, true, shared);
    open.put(to, connection);
    connection.start(() -> onClosed(connection));
    ChannelFuture connecting =
        from.source().isAnyLocalAddress()
            ? channel.connect(to.remote())
            : channel.connect(to.remote(), new InetSocketAddress(from.source(), 0));
    connecting.addListener(
        done -> {
          if (!done.isSuccess()) {
            logFailure(to, done.cause());
            connection.close();
          }
        });
    return connection;
  }

  /** Called when no peer is listed there any more. A session may still use the connection. */
  void forget(PathAddress address) {
    lastDials.remove(address);
  }

  void closeLink(int link) {
    List.copyOf(open.values()).stream()
        .filter(connection -> connection.address.link() == link)
        .forEach(FramedConnection::close);
  }

  void close() {
    List.copyOf(open.values()).forEach(FramedConnection::close);
  }

  private @Nullable SocketChannel tryOpen(PathAddress to, LinkAttachment from) {
    try {
      SocketChannel channel = thread.isEpoll() ? new EpollSocketChannel() : new NioSocketChannel();
      SocketOptions.configureTcp(channel.config(), thread.isEpoll());
      if (from.interfaceIndex() != 0) {
        SocketOptions.bindToInterface(channel, from.interfaceIndex());
      }
      return thread.loop().register(channel).isSuccess() ? channel : null;
    } catch (ChannelException e) {
      logFailure(to, e);
      return null;
    }
  }

  private void onClosed(FramedConnection connection) {
    open.remove(connection.address, connection);
    if (connection.isProven()) {
      lastDials.computeIfPresent(
          connection.address, (address, last) -> new LastDial(last.startedNs, MIN_REDIAL_NS));
    }
  }

  private static void logFailure(PathAddress to, Throwable cause) {
    LOG.debug(
        "Cannot dial {} by TCP: {}",
        NetUtil.toSocketAddressString(to.remote()),
        SendErrors.describe(cause));
  }
}
