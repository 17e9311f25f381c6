package dev.tactus.internal.io;

import dev.tactus.protocol.api.PathAddress;
import dev.tactus.protocol.api.Time;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One TCP connection that carries datagrams. Like a UDP socket, it drops what it has no room for,
 * and the protocol sends that again. For the I/O thread.
 */
final class FramedConnection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(FramedConnection.class);

  /** Nothing is added once so much waits for the kernel, on one connection or on all. */
  private static final int MAX_QUEUED_BYTES = 256 << 10;

  private static final long MAX_QUEUED_BYTES_OF_ALL = 32 << 20;

  /** The same while it connects, or is a stranger's. */
  private static final int MAX_UNPROVEN_BYTES = 4 << 10;

  /** A handshake needs a few. Without a limit, a stream of tiny ones would hold up the thread. */
  static final int MAX_STRANGER_DATAGRAMS = 1024;

  /** So much goes to the kernel without waiting for the end of the cycle. */
  private static final int FLUSH_BYTES = 32 << 10;

  /** What the connections of one node share. */
  static final class Shared {
    final TcpLimits limits;
    private final SendErrors errors;
    private final Transport.Reader reader;
    private final byte[] datagram = new byte[TcpFrameDecoder.MAX_DATAGRAM];
    private final List<FramedConnection> unflushed = new ArrayList<>();
    private long queuedBytes;

    Shared(TcpLimits limits, SendErrors errors, Transport.Reader reader) {
      this.limits = limits;
      this.errors = errors;
      this.reader = reader;
    }

    void flush() {
      for (int i = 0; i < unflushed.size(); i++) {
        unflushed.get(i).flush();
      }
      unflushed.clear();
    }
  }

  final PathAddress address;

  private final Channel channel;
  private final Shared shared;
  private final boolean dialed;
  private final TcpFrameDecoder decoder;
  private @Nullable ByteBuf unwritten;
  private @Nullable Future<?> timer;
  private int queuedBytes;
  private int strangerDatagrams;
  private boolean proven;
  private long heardNs = NanoClock.nowNs();
  private long proofDueNs = Time.NEVER;

  /** Takes a channel that is registered with the I/O thread. */
  FramedConnection(Channel channel, PathAddress address, boolean dialed, Shared shared) {
    this.channel = channel;
    this.address = address;
    this.dialed = dialed;
    this.shared = shared;
    decoder = new TcpFrameDecoder(shared.datagram);
  }

  /** Starts to read. The action runs once it has closed, whoever closed it. */
  void start(Runnable onClosed) {
    channel.pipeline().addLast(this);
    expectProof();
    channel
        .closeFuture()
        .addListener(
            closed -> {
              release();
              onClosed.run();
            });
  }

  /** Whether a dialed one has been answered, or an accepted one has carried a session. */
  boolean isProven() {
    return proven;
  }

  long heardNs() {
    return heardNs;
  }

  void onProven() {
    proven = true;
    proofDueNs = Time.NEVER;
  }

  /** Closes it unless it is proven soon, or proven again. */
  void expectProof() {
    if (proofDueNs == Time.NEVER) {
      proofDueNs = NanoClock.nowNs() + shared.limits.answerNs();
      closeIfDue();
    }
  }

  /** Sends a datagram by the next flush, or once it has connected. */
  void transmit(byte[] datagram, int length) {
    boolean early = !channel.isActive() || !(proven || dialed);
    if (!channel.isOpen()
        || queuedBytes >= (early ? MAX_UNPROVEN_BYTES : MAX_QUEUED_BYTES)
        || (queuedBytes > 0 && shared.queuedBytes >= MAX_QUEUED_BYTES_OF_ALL)) {
      shared.errors.onDropped();
      return;
    }
    int bytes = TcpFrameDecoder.LENGTH_BYTES + length;
    ByteBuf out = unwritten;
    if (out == null) {
      out = channel.alloc().ioBuffer(bytes);
      unwritten = out;
      shared.unflushed.add(this);
    }
    out.writeShort(length).writeBytes(datagram, 0, length);
    addQueued(bytes);
    if (out.readableBytes() >= FLUSH_BYTES) {
      flush();
    }
  }

  void close() {
    flush();
    channel.close();
  }

  @Override
  public void channelActive(ChannelHandlerContext context) {
    // Dialing a local port at which nobody listens can connect a socket to itself.
    if (dialed && address.remote().equals(channel.localAddress())) {
      channel.close();
    } else {
      flush();
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    ByteBuf in = (ByteBuf) message;
    try {
      if (channel.isOpen() && !decoder.decode(in, this::onDatagram)) {
        channel.close();
      }
    } finally {
      in.release();
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    shared.reader.readComplete();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    LOG.debug("The TCP connection with {} failed: {}", address.remote(), cause.toString());
    channel.close();
  }

  private void onDatagram(byte[] datagram, int length) {
    heardNs = NanoClock.nowNs();
    if (dialed) {
      onProven();
    } else if (!proven && ++strangerDatagrams > MAX_STRANGER_DATAGRAMS) {
      if (channel.isOpen()) {
        channel.close();
      }
      return;
    }
    shared.reader.read(heardNs, address.link(), address.remote(), datagram, length);
  }

  private void flush() {
    ByteBuf out = unwritten;
    if (out != null && channel.isActive()) {
      unwritten = null;
      int bytes = out.readableBytes();
      channel.writeAndFlush(out).addListener(done -> addQueued(-bytes));
    }
  }

  private void addQueued(int bytes) {
    queuedBytes += bytes;
    shared.queuedBytes += bytes;
  }

  /** Otherwise it sets the timer, which is not moved for each datagram. */
  private void closeIfDue() {
    cancelTimer();
    long waitNs = Math.min(proofDueNs, heardNs + shared.limits.idleNs()) - NanoClock.nowNs();
    if (waitNs <= 0) {
      channel.close();
    } else if (channel.isOpen()) {
      timer = channel.eventLoop().schedule(this::closeIfDue, waitNs, TimeUnit.NANOSECONDS);
    }
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  private void release() {
    cancelTimer();
    ByteBuf out = unwritten;
    if (out != null) {
      unwritten = null;
      addQueued(-out.readableBytes());
      out.release();
    }
  }
}
