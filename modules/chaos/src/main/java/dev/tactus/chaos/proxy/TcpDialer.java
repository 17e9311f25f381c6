package dev.tactus.chaos.proxy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.nio.channels.UnsupportedAddressTypeException;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Connects to the first of a server's addresses that accepts, without blocking. */
final class TcpDialer {
  private final ProxyEventLoop loop;
  private final Iterator<InetSocketAddress> addresses;
  private final Consumer<TcpSocket> onConnected;
  private final Consumer<String> onFailed;
  private @Nullable TcpSocket attempt;

  TcpDialer(
      ProxyEventLoop loop,
      List<InetSocketAddress> addresses,
      Consumer<TcpSocket> onConnected,
      Consumer<String> onFailed) {
    this.loop = loop;
    this.addresses = addresses.iterator();
    this.onConnected = onConnected;
    this.onFailed = onFailed;
  }

  void start() {
    tryNext("its host is unknown");
  }

  void cancel() {
    if (attempt != null) {
      attempt.close();
    }
  }

  private void tryNext(String lastFailure) {
    cancel();
    if (!addresses.hasNext()) {
      onFailed.accept(lastFailure);
      return;
    }
    InetSocketAddress address = addresses.next();
    try {
      TcpSocket socket = new TcpSocket(loop, SocketChannel.open());
      attempt = socket;
      socket.channel.connect(address);
      socket.onWritable(() -> finish(socket));
      finish(socket);
    } catch (UnsupportedAddressTypeException unsupported) {
      tryNext("IPv6 is off in this JVM");
    } catch (IOException failure) {
      tryNext(String.valueOf(failure.getMessage()));
    }
  }

  private void finish(TcpSocket socket) {
    try {
      boolean connected = socket.channel.finishConnect();
      socket.watch(SelectionKey.OP_CONNECT, !connected);
      if (connected) {
        onConnected.accept(socket);
      }
    } catch (IOException failure) {
      tryNext(String.valueOf(failure.getMessage()));
    }
  }
}
