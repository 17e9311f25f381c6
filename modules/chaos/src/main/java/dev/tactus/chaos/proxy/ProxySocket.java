package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.Inet4Address;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.UnsupportedAddressTypeException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A UDP socket on the {@link ProxyEventLoop}. */
final class ProxySocket {
  private static final Logger LOG = LoggerFactory.getLogger(ProxySocket.class);
  private static final int SOCKET_BUFFER_BYTES = 4 << 20;

  /** Enough to spread the selector's cost, and few enough to keep timers and others on time. */
  private static final int MAX_READS_PER_SELECT = 64;

  private final ProxyEventLoop loop;
  private final DatagramChannel channel;
  private final Receiver receiver;

  /** Takes a datagram, whose buffer is reused once it returns. */
  interface Receiver {
    void receive(SocketAddress source, ByteBuffer datagram);
  }

  private ProxySocket(ProxyEventLoop loop, InetSocketAddress address, Receiver receiver)
      throws IOException {
    this.loop = loop;
    this.receiver = receiver;
    channel =
        address.getAddress() instanceof Inet4Address
            ? DatagramChannel.open(StandardProtocolFamily.INET)
            : DatagramChannel.open();
  }

  static ProxySocket bind(ProxyEventLoop loop, InetSocketAddress local, Receiver receiver)
      throws IOException {
    ProxySocket port = new ProxySocket(loop, local, receiver);
    try {
      port.register().bind(local);
      return port;
    } catch (IOException | UnsupportedAddressTypeException failure) {
      port.close();
      throw SocketAddresses.bindFailure("udp", local, failure);
    }
  }

  /**
   * Opens a socket that accepts datagrams from one server only. It is not connected, since then the
   * JDK sends no empty datagram.
   */
  static ProxySocket forUpstream(ProxyEventLoop loop, InetSocketAddress server, Receiver receiver)
      throws IOException {
    boolean overIpv4 = server.getAddress() instanceof Inet4Address;
    boolean local = server.getAddress().isLoopbackAddress();
    String host = overIpv4 ? (local ? "127.0.0.1" : "0.0.0.0") : (local ? "::1" : "::");
    return bind(
        loop,
        new InetSocketAddress(host, 0),
        (source, datagram) -> {
          if (source.equals(server)) {
            receiver.receive(source, datagram);
          }
        });
  }

  private DatagramChannel register() throws IOException {
    channel.configureBlocking(false);
    channel.setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BUFFER_BYTES);
    channel.setOption(StandardSocketOptions.SO_SNDBUF, SOCKET_BUFFER_BYTES);
    loop.register(channel, SelectionKey.OP_READ, this::read);
    return channel;
  }

  InetSocketAddress address() throws IOException {
    return (InetSocketAddress) channel.getLocalAddress();
  }

  private void read() {
    ByteBuffer buffer = loop.buffer();
    for (int i = 0; i < MAX_READS_PER_SELECT && channel.isOpen(); i++) {
      try {
        SocketAddress source = channel.receive(buffer.clear());
        if (source == null) {
          return;
        }
        receiver.receive(source, buffer.flip());
      } catch (IOException failure) {
        LOG.debug("Reading failed", failure);
      }
    }
  }

  /** Returns whether the system took the datagram. */
  boolean send(ByteBuffer datagram, SocketAddress target) {
    int length = datagram.remaining();
    try {
      return channel.send(datagram, target) == length;
    } catch (IOException failure) {
      LOG.debug("Sending failed", failure);
      return false;
    }
  }

  void close() {
    try {
      channel.close();
    } catch (IOException failure) {
      LOG.debug("Closing failed", failure);
    }
  }
}
