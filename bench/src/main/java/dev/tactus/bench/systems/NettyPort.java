package dev.tactus.bench.systems;

import dev.tactus.bench.load.Feed;
import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Messages over a Netty channel: one write each, and read in place. A flood is written on the event
 * loop, which spares these systems the hand-off between threads. Runs on Netty 4.1 too.
 */
final class NettyPort implements Port {
  private static final int WRITES_PER_FLUSH = 256;
  private static final int PACK_BYTES = 128 << 10;

  private final EventLoopGroup group;
  private final Inbox inbox;
  private final boolean byteStream;
  private final boolean packed;
  private final CompletableFuture<Channel> channel = new CompletableFuture<>();
  private final CompletableFuture<Boolean> flooded = new CompletableFuture<>();
  private @Nullable Feed feed;
  private boolean pumping;

  /** Takes over the group. On a byte stream, each message follows its length. */
  NettyPort(EventLoopGroup group, Inbox inbox, boolean byteStream) {
    this(group, inbox, byteStream, false);
  }

  /** Also says whether a flood on a byte stream is packed into one write for each flush. */
  NettyPort(EventLoopGroup group, Inbox inbox, boolean byteStream, boolean packed) {
    this.packed = packed;
    this.group = group;
    this.inbox = inbox;
    this.byteStream = byteStream;
  }

  /** Makes this the channel that carries the messages. */
  void attach(Channel carrier) {
    carrier.config().setWriteBufferWaterMark(new WriteBufferWaterMark(512 << 10, 1 << 20));
    if (byteStream) {
      carrier.pipeline().addLast(new Frames());
    }
    carrier.pipeline().addLast(new Events());
    channel.complete(carrier);
  }

  @Override
  public void send(byte[] message) {
    Channel carrier = channel.join();
    carrier.writeAndFlush(encode(carrier, message));
  }

  @Override
  public void flood(Feed messages) throws Exception {
    Channel carrier = channel.join();
    carrier
        .eventLoop()
        .execute(
            () -> {
              feed = messages;
              resume(carrier);
            });
    flooded.get();
  }

  private void resume(Channel carrier) {
    Feed messages = feed;
    if (messages != null && !pumping && carrier.isWritable()) {
      pumping = true;
      carrier.eventLoop().execute(() -> pump(carrier, messages));
    }
  }

  private void pump(Channel carrier, Feed messages) {
    if (packed) {
      writePacked(carrier, messages);
    } else {
      writeEach(carrier, messages);
    }
    carrier.flush();
    pumping = false;
    if (messages.isOpen()) {
      resume(carrier);
    } else {
      flooded.complete(true);
    }
  }

  private void writeEach(Channel carrier, Feed messages) {
    for (int i = 0; i < WRITES_PER_FLUSH && carrier.isWritable() && messages.isOpen(); i++) {
      carrier.write(encode(carrier, messages.next()), carrier.voidPromise());
    }
  }

  private static void writePacked(Channel carrier, Feed messages) {
    ByteBuf pack = carrier.alloc().directBuffer(PACK_BYTES);
    for (int last = 0; messages.isOpen() && pack.isWritable(Integer.BYTES + last); ) {
      byte[] message = messages.next();
      pack.writeInt(message.length).writeBytes(message);
      last = message.length;
    }
    carrier.write(pack, carrier.voidPromise());
  }

  private ByteBuf encode(Channel carrier, byte[] message) {
    ByteBuf buffer = carrier.alloc().directBuffer(Integer.BYTES + message.length);
    return (byteStream ? buffer.writeInt(message.length) : buffer).writeBytes(message);
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2000);
  }

  private final class Frames extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      while (in.readableBytes() >= Integer.BYTES) {
        int length = in.getInt(in.readerIndex());
        if (in.readableBytes() < Integer.BYTES + length) {
          return;
        }
        long sequence = in.getLong(in.readerIndex() + Integer.BYTES);
        in.skipBytes(Integer.BYTES + length);
        inbox.accept(sequence, length);
      }
    }
  }

  private final class Events extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object read) {
      ByteBuf message = (ByteBuf) read;
      inbox.accept(message.getLong(message.readerIndex()), message.readableBytes());
      message.release();
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext context) {
      resume(context.channel());
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (flooded.completeExceptionally(cause)) {
        System.err.println(context.channel() + ": " + cause);
      }
    }
  }
}
