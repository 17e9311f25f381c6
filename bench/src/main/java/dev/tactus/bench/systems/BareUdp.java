package dev.tactus.bench.systems;

import dev.tactus.bench.load.Feed;
import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;

/**
 * The limit: a blocking socket with no acknowledgement, resend, order or flow control. A flood
 * fills each datagram with as many messages as fit, and counts those that arrive.
 */
record BareUdp() implements Transport {
  private static final int LARGEST = 65_507;
  private static final int SOCKET_BUFFER = 4 << 20;

  @Override
  public boolean reliable() {
    return false;
  }

  @Override
  public Port listen(Route route, Inbox inbox) throws IOException {
    return new End(route.receiver(), route.sender(), inbox);
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws IOException {
    return new End(route.sender(), route.receiver(), inbox);
  }

  private static final class End implements Port {
    private final DatagramChannel socket = DatagramChannel.open();
    private final ByteBuffer out = ByteBuffer.allocateDirect(LARGEST);

    End(InetSocketAddress local, InetSocketAddress remote, Inbox inbox) throws IOException {
      socket.setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BUFFER);
      socket.setOption(StandardSocketOptions.SO_SNDBUF, SOCKET_BUFFER);
      socket.bind(local).connect(remote);
      new Thread(() -> read(inbox), "udp").start();
    }

    private void read(Inbox inbox) {
      ByteBuffer in = ByteBuffer.allocateDirect(LARGEST);
      try {
        while (true) {
          int end = socket.read(in.clear());
          int length = in.getInt(0);
          for (int at = Integer.BYTES; at < end; at += length) {
            inbox.accept(in.getLong(at), length);
          }
        }
      } catch (IOException e) {
        if (socket.isOpen()) {
          System.err.println("udp: " + e);
        }
      }
    }

    @Override
    public void send(byte[] message) throws IOException {
      socket.write(out.clear().putInt(message.length).put(message).flip());
    }

    @Override
    public void flood(Feed feed) throws IOException {
      while (feed.isOpen()) {
        byte[] first = feed.next();
        out.clear().putInt(first.length).put(first);
        while (out.remaining() >= first.length && feed.isOpen()) {
          out.put(feed.next());
        }
        socket.write(out.flip());
      }
    }

    @Override
    public void close() throws IOException {
      socket.close();
    }
  }
}
