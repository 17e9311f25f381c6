package dev.tactus.internal.io;

import dev.tactus.protocol.api.Transmitter;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoop;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.socket.DatagramChannel;
import io.netty.channel.socket.DatagramChannelConfig;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.socket.nio.NioDatagramChannel;
import io.netty.channel.unix.Socket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/** A bound UDP socket on epoll or NIO. Once bound, it is for the I/O thread alone. */
public final class UdpSocket implements Transmitter {
  /** What every path carries, and so the size to keep to where fragments cannot be forbidden. */
  static final int SAFE_DATAGRAM = 1200;

  /** Fits a UDP datagram under either IP version. */
  static final int LARGEST_DATAGRAM = 65_000;

  private static final int READ_SLOTS = 8;
  private static final WriteBufferWaterMark BACKLOG = new WriteBufferWaterMark(4 << 20, 8 << 20);

  /** Takes what the socket reads. */
  interface Reader {
    /** Takes one datagram, in an array that the next one overwrites. */
    void read(InetSocketAddress from, byte[] datagram, int length);

    void readComplete();
  }

  /** What the system granted, and how sending has gone. */
  public record Status(
      String transport,
      int receiveBufferBytes,
      int sendBufferBytes,
      boolean segmentationOffload,
      long sendErrors) {}

  private final DatagramChannel channel;
  private final boolean epoll;
  private final ReceiveBuffer receiveBuffer;
  private final DatagramWriter writer;
  private final int largestDatagram;
  private final int receiveBufferBytes;
  private final int sendBufferBytes;
  private boolean turnIsNew;

  private UdpSocket(boolean epoll, int bufferBytes) {
    this.epoll = epoll;
    channel = epoll ? new EpollDatagramChannel() : new NioDatagramChannel();
    receiveBuffer = new ReceiveBuffer(epoll ? READ_SLOTS : 1);
    writer =
        new DatagramWriter(
            channel, epoll && EpollDatagramChannel.isSegmentedDatagramPacketSupported());

    DatagramChannelConfig config = channel.config();
    config.setAutoRead(false).setAutoClose(false);
    config.setRecvByteBufAllocator(receiveBuffer).setWriteBufferWaterMark(BACKLOG);
    SocketOptions.askForBuffers(config, bufferBytes, epoll);
    // Linux reports twice what it grants, to cover its bookkeeping. The JDK halves that itself.
    receiveBufferBytes = config.getReceiveBufferSize() / (epoll ? 2 : 1);
    sendBufferBytes = config.getSendBufferSize() / (epoll ? 2 : 1);
    if (epoll) {
      SocketOptions.readInBatches(config);
    }
    boolean whole = epoll && SocketOptions.forbidFragments(config, Socket.isIPv6Preferred());
    largestDatagram = whole ? LARGEST_DATAGRAM : SAFE_DATAGRAM;
  }

  /** Binds a socket, which reads nothing until it has a reader. A wildcard is dual-stack. */
  public static UdpSocket bind(IoThread thread, InetSocketAddress address, int bufferBytes)
      throws IOException {
    UdpSocket socket = new UdpSocket(thread.isEpoll(), bufferBytes);
    ChannelFuture step = thread.loop().register(socket.channel).awaitUninterruptibly();
    if (step.isSuccess()) {
      step = socket.channel.bind(address).awaitUninterruptibly();
      if (step.isSuccess()) {
        return socket;
      }
      socket.channel.close().awaitUninterruptibly();
    }
    throw new IOException(DatagramWriter.describe(step.cause()), step.cause());
  }

  public int port() {
    return channel.localAddress().getPort();
  }

  /** Returns the most that leaves without being fragmented, if the path allows it. */
  public int largestDatagram() {
    return largestDatagram;
  }

  public Status status() {
    return new Status(
        epoll ? "epoll" : "nio",
        receiveBufferBytes,
        sendBufferBytes,
        writer.isOffloading(),
        writer.errors());
  }

  @Override
  public void transmit(InetSocketAddress to, byte[] datagram, int length) {
    writer.write(to, datagram, length);
    // A small first datagram is what somebody waits for, and need not wait for its copies.
    if (turnIsNew && length < SAFE_DATAGRAM / 2) {
      writer.flush();
    }
    turnIsNew = false;
  }

  void flush() {
    turnIsNew = true;
    writer.flush();
  }

  void readInto(Reader reader) {
    channel.pipeline().addLast(new Inbound(reader));
    channel.config().setAutoRead(true);
  }

  /** Runs the action on the I/O thread once the socket has closed, whoever closed it. */
  public void whenClosed(Runnable action) {
    channel.closeFuture().addListener(closed -> action.run());
  }

  void whenFree(Runnable action) {
    // The first timer may run before the next select, and the second cannot.
    shortly(() -> shortly(action));
  }

  private void shortly(Runnable action) {
    EventLoop loop = channel.eventLoop();
    if (loop.isShuttingDown()) {
      loop.terminationFuture().addListener(ended -> action.run());
    } else {
      loop.schedule(() -> {}, 1, TimeUnit.MILLISECONDS).addListener(due -> action.run());
    }
  }

  public void close() {
    writer.flush();
    channel.close();
    writer.release();
    receiveBuffer.release();
  }

  DatagramChannel channel() {
    return channel;
  }

  private final class Inbound extends ChannelInboundHandlerAdapter {
    private final Reader reader;
    private final byte[] datagram = new byte[ReceiveBuffer.SLOT_BYTES];

    Inbound(Reader reader) {
      this.reader = reader;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      DatagramPacket packet = (DatagramPacket) message;
      InetSocketAddress from = packet.sender();
      int length = packet.content().readableBytes();
      packet.content().readBytes(datagram, 0, length);
      packet.release();
      reader.read(from, datagram, length);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      reader.readComplete();
    }

    /** A refused send ends here. It concerns one peer, so the socket goes on. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      writer.refused(cause);
    }
  }
}
