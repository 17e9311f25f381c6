package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * SRT's live mode, set to drop nothing and to deliver as soon as the order allows. {@code
 * srt-live-transmit} takes and gives each packet as a datagram on loopback.
 *
 * <p>Threads: at the receiver, one reads those datagrams and calls the sink.
 *
 * @param fecColumns how many packets share one of parity, or 0 for no FEC
 */
record SrtTransport(int fecColumns) implements BenchTransport {
  /** What a packet holds beside the FEC filter's header, and a byte that marks a message's end. */
  private static final int PIECE_BYTES = 1451;

  private static final int BUFFER_BYTES = 4 << 20;

  @Override
  public List<BenchTransport> variants() {
    return List.of(new SrtTransport(0), new SrtTransport(2), new SrtTransport(6));
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws IOException {
    DatagramSocket socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0));
    socket.setReceiveBufferSize(BUFFER_BYTES);
    new Thread(() -> receive(socket, sink), "srt").start();
    String from = uri(spec, "listener") + "&adapter=" + spec.receiver().getHostString();
    return start(from, "udp://127.0.0.1:" + socket.getLocalPort()).around(new Pieces(socket));
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink) throws IOException {
    int port = spec.sender().getPort();
    TunnelProcess tunnel =
        start("udp://127.0.0.1:" + port + "?rcvbuf=" + BUFFER_BYTES, uri(spec, "caller"));
    // Until then it discards its input.
    tunnel.await("SRT target connected");
    DatagramSocket socket = new DatagramSocket();
    socket.connect(new InetSocketAddress("127.0.0.1", port));
    return tunnel.around(new Pieces(socket));
  }

  private String uri(ConnectionSpec spec, String mode) {
    String fec = fecColumns == 0 ? "" : "&packetfilter=fec,cols:" + fecColumns + ",arq:always";
    return "srt://%s?mode=%s&tlpktdrop=0&tsbpdmode=0&payloadsize=%s&conntimeo=40000&peeridletimeo=60000%s"
        .formatted(ConnectionSpec.text(spec.receiver()), mode, PIECE_BYTES + 1, fec);
  }

  private static TunnelProcess start(String from, String to) throws IOException {
    return new TunnelProcess("srt-tools", "srt-live-transmit -ll:fatal " + from + " " + to);
  }

  private static void receive(DatagramSocket socket, MessageSink sink) {
    byte[] piece = new byte[PIECE_BYTES + 1];
    long sequence = 0;
    int length = 0;
    try {
      while (true) {
        DatagramPacket packet = new DatagramPacket(piece, piece.length);
        socket.receive(packet);
        sequence = length == 0 ? ByteBuffer.wrap(piece).getLong(1) : sequence;
        length += packet.getLength() - 1;
        if (piece[0] == 1) {
          sink.accept(sequence, length);
          length = 0;
        }
      }
    } catch (IOException closed) {
      socket.close();
    }
  }

  private record Pieces(DatagramSocket socket) implements TransportConnection {
    @Override
    public void send(byte[] message) throws IOException {
      for (int from = 0; from < message.length; from += PIECE_BYTES) {
        int length = Math.min(PIECE_BYTES, message.length - from);
        byte[] piece = new byte[1 + length];
        piece[0] = (byte) (from + length == message.length ? 1 : 0);
        System.arraycopy(message, from, piece, 1, length);
        socket.send(new DatagramPacket(piece, piece.length));
      }
    }

    @Override
    public void close() {
      socket.close();
    }
  }
}
