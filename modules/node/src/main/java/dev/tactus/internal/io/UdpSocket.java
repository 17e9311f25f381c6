package dev.tactus.internal.io;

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

/** One UDP socket on epoll or NIO. Once bound, it is for the I/O thread alone. */
final class UdpSocket {
  /** What every path carries, and so the size to keep to where fragments cannot be forbidden. */
  static final int SAFE_DATAGRAM = 1200;

  /** Fits a UDP datagram under either IP version. */
  static final int LARGEST_DATAGRAM = 65_000;

  private static final WriteBufferWaterMark BACKLOG = new WriteBufferWaterMark(4 << 20, 8 << 20);

  /** Takes what the socket reads. */
  interface Reader {
    /**
     * Takes one datagram, in an array that the next one overwrites.
     *
     * @param to the socket's own address, unless it reports destinations
     */
    void read(InetSocketAddress from, InetSocketAddress to, byte[] datagram, int length);

    void readComplete();
  }

  private final DatagramChannel channel;
  private final boolean epoll;
  private final SharedRecvAllocator receiveBuffer;
  private final SendErrors errors;
  private final DatagramWriter writer;
  private final int largestDatagram;
  private final int receiveBufferBytes;
  private final int sendBufferBytes;
  private boolean flushed = true;

  UdpSocket(boolean epoll, int bufferBytes, SharedRecvAllocator receiveBuffer, SendErrors errors) {
    this.epoll = epoll;
    this.receiveBuffer = receiveBuffer;
    this.errors = errors;
    channel = epoll ? new EpollDatagramChannel() : new NioDatagramChannel();
    writer =
        new DatagramWriter(
            channel, errors, epoll && EpollDatagramChannel.isSegmentedDatagramPacketSupported());

    DatagramChannelConfig config = channel.config();
    config.setAutoRead(false).setAutoClose(false);
    config.setRecvByteBufAllocator(receiveBuffer).setWriteBufferWaterMark(BACKLOG);
    SocketOptions.setBufferSizes(config, bufferBytes, epoll);
    // Linux reports twice what it grants, to cover its bookkeeping. The JDK halves that itself.
    receiveBufferBytes = config.getReceiveBufferSize() / (epoll ? 2 : 1);
    sendBufferBytes = config.getSendBufferSize() / (epoll ? 2 : 1);
    if (epoll) {
      SocketOptions.enableBatchedReads(config);
    }
    boolean whole = epoll && SocketOptions.setDontFragment(config, Socket.isIPv6Preferred());
    largestDatagram = whole ? LARGEST_DATAGRAM : SAFE_DATAGRAM;
  }

  /** Binds the socket, which reads nothing until it has a reader. A wildcard is dual-stack. */
  void bind(EventLoop loop, InetSocketAddress address) throws IOException {
    ChannelFuture step = loop.register(channel).awaitUninterruptibly();
    if (step.isSuccess()) {
      step = channel.bind(address).awaitUninterruptibly();
      if (step.isSuccess()) {
        return;
      }
      channel.close().awaitUninterruptibly();
    }
    throw new IOException(SendErrors.describe(step.cause()), step.cause());
  }

  void sharePort(boolean shared) {
    SocketOptions.sharePort(channel.config(), epoll, shared);
  }

  void reportDestinations() {
    if (epoll) {
      SocketOptions.reportDestinations(channel.config());
    }
  }

  int port() {
    return channel.localAddress().getPort();
  }

  /** Returns the most that leaves without being fragmented, if the path allows it. */
  int largestDatagram() {
    return largestDatagram;
  }

  int receiveBufferBytes() {
    return receiveBufferBytes;
  }

  int sendBufferBytes() {
    return sendBufferBytes;
  }

  boolean isOffloading() {
    return writer.isOffloading();
  }

  boolean isOpen() {
    return channel.isOpen();
  }

  /** Whether the kernel's buffer was too full for something that has been flushed. */
  boolean isBacklogged() {
    return channel.bytesBeforeUnwritable() < BACKLOG.high();
  }

  /** Sends a datagram by the next flush, and returns whether it is the first since the last. */
  boolean transmit(InetSocketAddress to, byte[] datagram, int length) {
    boolean first = flushed;
    flushed = false;
    writer.write(to, datagram, length);
    // Somebody is probably waiting for a small first datagram, so it does not wait for its copies.
    if (first && length < SAFE_DATAGRAM / 2) {
      writer.flush();
    }
    return first;
  }

  void flush() {
    flushed = true;
    writer.flush();
  }

  void readInto(Reader reader) {
    channel.pipeline().addLast(new Inbound(reader));
    channel.config().setAutoRead(true);
  }

  /** Runs the action on the I/O thread once the socket has closed, whoever closed it. */
  void whenClosed(Runnable action) {
    channel.closeFuture().addListener(closed -> action.run());
  }

  void close() {
    writer.flush();
    channel.close();
    writer.release();
  }

  DatagramChannel channel() {
    return channel;
  }

  private final class Inbound extends ChannelInboundHandlerAdapter {
    private final Reader reader;
    private final byte[] datagram = receiveBuffer.copy();

    Inbound(Reader reader) {
      this.reader = reader;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      DatagramPacket packet = (DatagramPacket) message;
      InetSocketAddress from = packet.sender();
      InetSocketAddress to = packet.recipient();
      int length = packet.content().readableBytes();
      packet.content().readBytes(datagram, 0, length);
      packet.release();
      reader.read(from, to, datagram, length);
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
      reader.readComplete();
    }

    /** A refused send ends here. It concerns one peer, so the socket goes on. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      errors.onRefused(cause);
    }
  }
}
