package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * SRT's live mode, set to drop nothing and to deliver at once. {@code srt-live-transmit} takes and
 * gives each packet as a datagram on loopback. Without a fixed latency SRT keeps no order, so the
 * pieces of the messages are numbered, and put in order here.
 *
 * <p>Threads: at the receiver, one reads those datagrams and calls the sink.
 *
 * @param fecColumns how many packets share one of parity, or 0 for no FEC
 */
record SrtTransport(int fecColumns) implements BenchTransport {
  /** What a packet holds beside the FEC filter's header, and a piece's own. */
  private static final int PIECE_BYTES = 1450;

  /** A piece starts with its number, modulo this bit, which marks the end of a message. */
  private static final int LAST = 0x8000;

  private static final int BUFFER_BYTES = 4 << 20;

  @Override
  public List<BenchTransport> variants() {
    return List.of(new SrtTransport(0), new SrtTransport(2), new SrtTransport(6));
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink) throws IOException {
    DatagramSocket socket =
        new DatagramSocket(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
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
    socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    return tunnel.around(new Pieces(socket));
  }

  private String uri(ConnectionSpec spec, String mode) {
    String fec = fecColumns == 0 ? "" : "&packetfilter=fec,cols:" + fecColumns + ",arq:always";
    return "srt://%s?mode=%s&tlpktdrop=0&tsbpdmode=0&payloadsize=%s&conntimeo=40000&peeridletimeo=60000%s"
        .formatted(ConnectionSpec.text(spec.receiver()), mode, PIECE_BYTES + Short.BYTES, fec);
  }

  private static TunnelProcess start(String from, String to) throws IOException {
    return new TunnelProcess("srt-tools", "srt-live-transmit -ll:fatal " + from + " " + to);
  }

  private static void receive(DatagramSocket socket, MessageSink sink) {
    ByteBuffer[] early = new ByteBuffer[LAST];
    int next = 0;
    long sequence = 0;
    int length = 0;
    try {
      while (true) {
        ByteBuffer read = read(socket);
        early[read.getShort(0) & (LAST - 1)] = read;
        for (; early[next] != null; next = (next + 1) % LAST) {
          ByteBuffer piece = early[next];
          early[next] = null;
          sequence = length == 0 ? piece.getLong(Short.BYTES) : sequence;
          length += piece.limit() - Short.BYTES;
          if ((piece.getShort(0) & LAST) != 0) {
            sink.accept(sequence, length);
            length = 0;
          }
        }
      }
    } catch (IOException closed) {
      socket.close();
    }
  }

  private static ByteBuffer read(DatagramSocket socket) throws IOException {
    byte[] bytes = new byte[Short.BYTES + PIECE_BYTES];
    DatagramPacket packet = new DatagramPacket(bytes, bytes.length);
    socket.receive(packet);
    return ByteBuffer.wrap(bytes, 0, packet.getLength());
  }

  private static final class Pieces implements TransportConnection {
    private final DatagramSocket socket;
    private int next;

    Pieces(DatagramSocket socket) {
      this.socket = socket;
    }

    @Override
    public void send(byte[] message) throws IOException {
      for (int from = 0; from < message.length; from += PIECE_BYTES) {
        int length = Math.min(PIECE_BYTES, message.length - from);
        ByteBuffer piece = ByteBuffer.allocate(Short.BYTES + length);
        piece.putShort((short) (next | (from + length == message.length ? LAST : 0)));
        next = (next + 1) % LAST;
        socket.send(new DatagramPacket(piece.put(message, from, length).array(), piece.limit()));
      }
    }

    @Override
    public void close() {
      socket.close();
    }
  }
}
