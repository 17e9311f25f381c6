package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One end of a proxied connection, on the {@link ProxyEventLoop}. */
final class TcpSocket {
  private static final Logger LOG = LoggerFactory.getLogger(TcpSocket.class);

  final SocketChannel channel;
  private final SelectionKey key;
  private Runnable onReadable = () -> {};
  private Runnable onWritable = () -> {};

  /** Takes the channel over, and closes it on a failure. */
  TcpSocket(ProxyEventLoop loop, SocketChannel channel) throws IOException {
    this.channel = channel;
    try {
      channel.configureBlocking(false);
      channel.setOption(StandardSocketOptions.TCP_NODELAY, true);
      key = loop.register(channel, 0, this::onReady);
    } catch (IOException failure) {
      channel.close();
      throw failure;
    }
  }

  void onReadable(Runnable task) {
    onReadable = task;
  }

  /** The task also runs when an attempt to connect has ended. */
  void onWritable(Runnable task) {
    onWritable = task;
  }

  /** Starts or stops waiting for one of {@link SelectionKey}'s operations. */
  void watch(int operation, boolean wanted) {
    if (key.isValid()) {
      key.interestOps(wanted ? key.interestOps() | operation : key.interestOps() & ~operation);
    }
  }

  private void onReady() {
    int ready = key.readyOps();
    if ((ready & (SelectionKey.OP_WRITE | SelectionKey.OP_CONNECT)) != 0) {
      onWritable.run();
    }
    if ((ready & SelectionKey.OP_READ) != 0 && key.isValid()) {
      onReadable.run();
    }
  }

  void shutdownOutput() {
    try {
      channel.shutdownOutput();
    } catch (IOException failure) {
      LOG.debug("The peer has gone already", failure);
    }
  }

  /** Closes with an RST in place of a FIN. */
  void reset() {
    try {
      channel.setOption(StandardSocketOptions.SO_LINGER, 0);
    } catch (IOException failure) {
      LOG.debug("The socket is closed already", failure);
    }
    close();
  }

  void close() {
    try {
      channel.close();
    } catch (IOException failure) {
      LOG.debug("Closing failed", failure);
    }
  }
}
