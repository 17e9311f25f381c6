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

/** Opens, flushes and closes the UDP sockets of one node or link, and holds what they share. */
final class SocketPool {
  private static final Logger LOG = LoggerFactory.getLogger(SocketPool.class);

  private static final int MAX_SOCKETS = 256;
  private static final int READ_SLOTS = 8;

  private final IoThread thread;
  private final int bufferBytes;
  private final SharedRecvAllocator receiveBuffer;
  private final SendErrors errors;
  private final boolean ofLink;
  private final int interfaceIndex;

  /** Those of the node and of all its links, which share a port. */
  private final List<UdpSocket> ofNode;

  private final List<UdpSocket> open = new ArrayList<>();
  private final List<UdpSocket> unflushed = new ArrayList<>();
  private boolean closed;

  SocketPool(IoThread thread, int bufferBytes) {
    this.thread = thread;
    this.bufferBytes = bufferBytes;
    receiveBuffer = new SharedRecvAllocator(thread.isEpoll() ? READ_SLOTS : 1);
    errors = new SendErrors();
    ofLink = false;
    interfaceIndex = 0;
    ofNode = new ArrayList<>();
  }

  private SocketPool(SocketPool node, int interfaceIndex) {
    this.interfaceIndex = interfaceIndex;
    thread = node.thread;
    bufferBytes = node.bufferBytes;
    receiveBuffer = node.receiveBuffer;
    errors = node.errors;
    ofLink = true;
    ofNode = node.ofNode;
  }

  /** Returns a pool for a link, whose sockets are bound to this interface unless it is 0. */
  SocketPool forLink(int index) {
    return new SocketPool(this, index);
  }

  int interfaceIndex() {
    return interfaceIndex;
  }

  SendErrors errors() {
    return errors;
  }

  /** Binds the first socket: the node's at a port that nobody else has, and a link's beside it. */
  UdpSocket bind(InetSocketAddress address) throws IOException {
    return ofLink ? bindBeside(address) : bind(address, false);
  }

  /**
   * Binds a further socket, or returns null if that fails. Its port is 0, or one that this node has
   * already.
   */
  @Nullable UdpSocket tryBind(InetSocketAddress address) {
    if (closed || open.size() >= MAX_SOCKETS) {
      return null;
    }
    try {
      return bindBeside(address);
    } catch (IOException | ChannelException e) {
      LOG.debug("Cannot bind {}: {}", NetUtil.toSocketAddressString(address), e.getMessage());
      return null;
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
    ofNode.remove(socket);
    socket.close();
  }

  void close() {
    closed = true;
    List.copyOf(open).forEach(this::close);
    if (!ofLink) {
      receiveBuffer.release();
    }
  }

  /** The port is open to sharing only during this call, so it stays this node's alone. */
  private UdpSocket bindBeside(InetSocketAddress address) throws IOException {
    try {
      sharePort(address.getPort(), true);
      return bind(address, address.getPort() != 0);
    } finally {
      sharePort(address.getPort(), false);
    }
  }

  private UdpSocket bind(InetSocketAddress address, boolean shared) throws IOException {
    UdpSocket socket = new UdpSocket(thread.isEpoll(), bufferBytes, receiveBuffer, errors);
    if (shared) {
      socket.sharePort(true);
    }
    if (interfaceIndex != 0) {
      SocketOptions.bindToInterface(socket.channel(), interfaceIndex);
    }
    socket.bind(thread.loop(), address);
    ofNode.add(socket);
    open.add(socket);
    return socket;
  }

  private void sharePort(int port, boolean shared) {
    for (UdpSocket socket : ofNode) {
      if (socket.isOpen() && socket.port() == port) {
        socket.sharePort(shared);
      }
    }
  }
}
