package dev.tactus.bench.suites;

import dev.tactus.bench.load.BenchTime;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Both ends of one TCP connection through a relay, and the loads that they put on it. */
final class TcpRelayLoad implements Closeable {
  private static final int WRITE_BYTES = 256 << 10;
  private static final int MESSAGE_BYTES = 64;
  private static final int CONNECT_ATTEMPTS = 250;
  private static final long CONNECT_PAUSE_NS = 20_000_000;
  private static final int ACCEPT_TIMEOUT_MS = 10_000;

  private final SocketChannel client;
  private final SocketChannel server;

  /** Connects to a relay that may still be starting, and accepts what it passes on. */
  TcpRelayLoad(int relayPort, ServerSocket upstream) throws IOException {
    client = connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), relayPort));
    try {
      upstream.setSoTimeout(ACCEPT_TIMEOUT_MS);
      Socket accepted = upstream.accept();
      accepted.setTcpNoDelay(true);
      client.socket().setTcpNoDelay(true);
      server = accepted.getChannel();
    } catch (IOException failure) {
      client.close();
      throw failure;
    }
  }

  private static SocketChannel connect(InetSocketAddress relay) throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        return SocketChannel.open(relay);
      } catch (IOException notYet) {
        if (attempt == CONNECT_ATTEMPTS) {
          throw notYet;
        }
        LockSupport.parkNanos(CONNECT_PAUSE_NS);
      }
    }
  }

  /** Streams one way, as fast as the relay takes it. Each write starts with whether it is last. */
  double bytesPerSecond(double seconds) throws IOException {
    long startNs = System.nanoTime();
    CompletableFuture<Void> writer =
        CompletableFuture.runAsync(
            () -> stream(startNs + BenchTime.ns(seconds)), task -> new Thread(task).start());
    ByteBuffer in = ByteBuffer.allocateDirect(WRITE_BYTES);
    long bytes = 0;
    do {
      read(server, in);
      bytes += WRITE_BYTES;
    } while (in.get(0) == 0);
    double rate = (double) bytes * 1e9 / (double) (System.nanoTime() - startNs);
    writer.orTimeout(10, TimeUnit.SECONDS).join();
    return rate;
  }

  private void stream(long endNs) {
    ByteBuffer out = ByteBuffer.allocateDirect(WRITE_BYTES);
    try {
      while (out.get(0) == 0) {
        write(client, out.put(0, (byte) (System.nanoTime() - endNs < 0 ? 0 : 1)));
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Sends one small request at a time, and its reply. */
  double roundTripsPerSecond(double seconds) throws IOException {
    ByteBuffer message = ByteBuffer.allocateDirect(MESSAGE_BYTES);
    long startNs = System.nanoTime();
    long trips = 0;
    for (; System.nanoTime() - startNs < BenchTime.ns(seconds); trips++) {
      write(client, message);
      read(server, message);
      write(server, message);
      read(client, message);
    }
    return (double) trips * 1e9 / (double) (System.nanoTime() - startNs);
  }

  private static void write(SocketChannel channel, ByteBuffer all) throws IOException {
    all.clear();
    while (all.hasRemaining()) {
      channel.write(all);
    }
  }

  private static void read(SocketChannel channel, ByteBuffer all) throws IOException {
    all.clear();
    while (all.hasRemaining()) {
      if (channel.read(all) < 0) {
        throw new IOException("the relay closed the connection");
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (server) {
      client.close();
    }
  }
}
