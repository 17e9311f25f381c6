package dev.tactus.internal.io;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.socket.DatagramPacket;
import io.netty.channel.unix.SegmentedDatagramPacket;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Buffers datagrams until a flush. With segmentation offload (UDP GSO), a run of them to one
 * recipient, all of one size but for a shorter last, goes to the kernel in one call. For the I/O
 * thread, except {@link #isOffloading}.
 */
final class DatagramWriter {
  private static final Logger LOG = LoggerFactory.getLogger(DatagramWriter.class);

  private static final int SLAB_BYTES = 256 << 10;
  private static final int MAX_SEGMENTS = 64;
  private static final int EIO = 5;
  private static final int EINVAL = 22;

  private final Channel channel;
  private final SendErrors errors;
  private volatile boolean offloading;
  private boolean unflushed;

  /** Holds datagrams back to back. The open run lies between its reader and writer index. */
  private @Nullable ByteBuf slab;

  private @Nullable InetSocketAddress recipient;
  private int segmentBytes;
  private int segments;

  DatagramWriter(Channel channel, SendErrors errors, boolean offloading) {
    this.errors = errors;
    this.channel = channel;
    this.offloading = offloading;
  }

  void write(InetSocketAddress to, byte[] datagram, int length) {
    if (!channel.isWritable()) {
      errors.onDropped();
      return;
    }
    ByteBuf out = slab;
    if (out == null || !extendsRun(out, to, length)) {
      endRun();
      out = slabWithRoom(length);
      recipient = to;
      segmentBytes = length;
    }
    out.writeBytes(datagram, 0, length);
    segments++;
  }

  void flush() {
    endRun();
    if (unflushed) {
      unflushed = false;
      channel.flush();
    }
    if (slab != null && slab.refCnt() == 1) {
      slab.clear();
    }
  }

  void release() {
    if (slab != null) {
      slab.release();
      slab = null;
    }
  }

  boolean isOffloading() {
    return offloading;
  }

  private boolean extendsRun(ByteBuf out, InetSocketAddress to, int length) {
    return offloading
        && segments > 0
        && segments < MAX_SEGMENTS
        && length <= segmentBytes
        && out.readableBytes() == segments * segmentBytes
        && out.readableBytes() + length <= UdpSocket.LARGEST_DATAGRAM
        && out.writableBytes() >= length
        && recipient != null
        && to.equals(recipient)
        && Ipv6Zones.indexOf(to.getAddress()) == Ipv6Zones.indexOf(recipient.getAddress());
  }

  private ByteBuf slabWithRoom(int length) {
    if (slab != null && slab.writableBytes() < length) {
      flush();
    }
    ByteBuf out = slab;
    if (out == null || out.writableBytes() < length) {
      release();
      out = channel.alloc().directBuffer(SLAB_BYTES, SLAB_BYTES);
      slab = out;
    }
    return out;
  }

  private void endRun() {
    InetSocketAddress to = recipient;
    if (segments == 0 || slab == null || to == null) {
      return;
    }
    ByteBuf run = slab.readRetainedSlice(slab.readableBytes());
    if (segments == 1) {
      channel.write(new DatagramPacket(run, to), channel.voidPromise());
    } else {
      writeRun(run, segmentBytes, to);
    }
    segments = 0;
    unflushed = true;
  }

  private void writeRun(ByteBuf run, int size, InetSocketAddress to) {
    channel
        .write(new SegmentedDatagramPacket(run.retainedDuplicate(), size, to))
        .addListener(
            written -> {
              if (!written.isSuccess() && channel.isActive()) {
                resendSingly(run, size, to, written.cause());
              }
              run.release();
            });
  }

  /** A run fails as a whole, because its datagrams are too large or because offload is missing. */
  private void resendSingly(ByteBuf run, int size, InetSocketAddress to, Throwable cause) {
    int errno = SendErrors.errno(cause);
    if (offloading && (errno == EIO || (errno == EINVAL && size <= UdpSocket.SAFE_DATAGRAM))) {
      offloading = false;
      LOG.info("Segmentation offload failed, and is now off: {}", SendErrors.describe(cause));
    }
    while (run.isReadable()) {
      ByteBuf one = run.readRetainedSlice(Math.min(size, run.readableBytes()));
      channel.write(new DatagramPacket(one, to), channel.voidPromise());
    }
    // This runs within a flush, where Netty ignores another.
    channel.eventLoop().execute(channel::flush);
  }
}
