package dev.tactus.internal.io;

import io.netty.channel.ChannelException;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens, flushes and closes the sockets of one node, and holds what they share. */
final class SocketPool {
  private static final Logger LOG = LoggerFactory.getLogger(SocketPool.class);

  private static final int MAX_SOCKETS = 256;
  private static final int READ_SLOTS = 8;

  private final IoThread thread;
  private final int bufferBytes;
  private final SharedRecvAllocator receiveBuffer;
  private final SendErrors errors = new SendErrors();
  private final List<UdpSocket> open = new ArrayList<>();
  private final List<UdpSocket> unflushed = new ArrayList<>();
  private boolean closed;

  SocketPool(IoThread thread, int bufferBytes) {
    this.thread = thread;
    this.bufferBytes = bufferBytes;
    receiveBuffer = new SharedRecvAllocator(thread.isEpoll() ? READ_SLOTS : 1);
  }

  SendErrors errors() {
    return errors;
  }

  /** Binds a socket at a port that nobody else has. */
  UdpSocket bind(InetSocketAddress address) throws IOException {
    return bind(address, false);
  }

  /**
   * Binds a further socket, or returns null if that fails. Its port is 0, or one that this node has
   * already. The port is open to sharing only during this call, so it stays this node's alone.
   */
  @Nullable UdpSocket tryBind(InetSocketAddress address) {
    if (closed || open.size() >= MAX_SOCKETS) {
      return null;
    }
    boolean shared = address.getPort() != 0;
    try {
      sharePort(address.getPort(), true);
      return bind(address, shared);
    } catch (IOException | ChannelException e) {
      LOG.debug("Cannot bind {}: {}", NetUtil.toSocketAddressString(address), e.getMessage());
      return null;
    } finally {
      sharePort(address.getPort(), false);
    }
  }

  /** Sends a datagram by the next {@link #flush}. */
  void transmit(UdpSocket socket, InetSocketAddress to, byte[] datagram, int length) {
    if (socket.transmit(to, datagram, length)) {
      unflushed.add(socket);
    }
  }

  void flush() {
    for (int i = 0; i < unflushed.size(); i++) {
      unflushed.get(i).flush();
    }
    unflushed.clear();
  }

  void close(UdpSocket socket) {
    open.remove(socket);
    socket.close();
  }

  void close() {
    closed = true;
    List.copyOf(open).forEach(this::close);
    receiveBuffer.release();
  }

  private UdpSocket bind(InetSocketAddress address, boolean shared) throws IOException {
    UdpSocket socket = new UdpSocket(thread.isEpoll(), bufferBytes, receiveBuffer, errors);
    if (shared) {
      socket.sharePort(true);
    }
    socket.bind(thread.loop(), address);
    open.add(socket);
    return socket;
  }

  private void sharePort(int port, boolean shared) {
    for (UdpSocket socket : open) {
      if (socket.isOpen() && socket.port() == port) {
        socket.sharePort(shared);
      }
    }
  }
}
