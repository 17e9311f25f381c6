package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageGenerator;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;

/**
 * The baseline: a blocking socket with no acknowledgement, retransmission, ordering or flow
 * control. A flood fills each datagram with as many messages as fit, and counts those that arrive.
 */
record RawUdpTransport() implements BenchTransport {
  private static final int LARGEST = 65_507;
  private static final int SOCKET_BUFFER = 4 << 20;

  @Override
  public boolean reliable() {
    return false;
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws IOException {
    return new End(spec.receiver(), spec.sender(), sink);
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws IOException {
    return new End(spec.sender(), spec.receiver(), sink);
  }

  private static final class End implements TransportConnection {
    private final DatagramChannel socket = DatagramChannel.open();
    private final ByteBuffer out = ByteBuffer.allocateDirect(LARGEST);

    End(InetSocketAddress local, InetSocketAddress remote, MessageSink sink) throws IOException {
      socket.setOption(StandardSocketOptions.SO_RCVBUF, SOCKET_BUFFER);
      socket.setOption(StandardSocketOptions.SO_SNDBUF, SOCKET_BUFFER);
      socket.bind(local).connect(remote);
      new Thread(() -> read(sink), "udp").start();
    }

    private void read(MessageSink sink) {
      ByteBuffer in = ByteBuffer.allocateDirect(LARGEST);
      try {
        while (true) {
          int end = socket.read(in.clear());
          int length = in.getInt(0);
          for (int at = Integer.BYTES; at < end; at += length) {
            sink.accept(in.getLong(at), length);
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
    public void flood(MessageGenerator generator) throws IOException {
      while (generator.hasNext()) {
        byte[] first = generator.next();
        out.clear().putInt(first.length).put(first);
        while (out.remaining() >= first.length && generator.hasNext()) {
          out.put(generator.next());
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
