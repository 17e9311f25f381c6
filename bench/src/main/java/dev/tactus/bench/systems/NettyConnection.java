package dev.tactus.bench.systems;

import dev.tactus.bench.load.MessageGenerator;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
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
 *
 * <p>Threads: the event loop owns the flood's state. The sending thread hands it the generator as a
 * task, and waits on a future.
 */
final class NettyConnection implements TransportConnection {
  private static final int WRITES_PER_FLUSH = 256;
  private static final int PACK_BYTES = 128 << 10;

  private final EventLoopGroup group;
  private final MessageSink sink;
  private final boolean byteStream;
  private final boolean packed;
  private final CompletableFuture<Channel> channel = new CompletableFuture<>();
  private final CompletableFuture<Boolean> flooded = new CompletableFuture<>();
  private @Nullable MessageGenerator generator;
  private boolean pumping;

  /** Takes over the group. On a byte stream, each message follows its length. */
  NettyConnection(EventLoopGroup group, MessageSink sink, boolean byteStream) {
    this(group, sink, byteStream, false);
  }

  /** Also says whether a flood on a byte stream is packed into one write for each flush. */
  NettyConnection(EventLoopGroup group, MessageSink sink, boolean byteStream, boolean packed) {
    this.packed = packed;
    this.group = group;
    this.sink = sink;
    this.byteStream = byteStream;
  }

  /** Makes this the channel that carries the messages. */
  void attach(Channel attached) {
    attached.config().setWriteBufferWaterMark(new WriteBufferWaterMark(512 << 10, 1 << 20));
    if (byteStream) {
      attached.pipeline().addLast(new FrameDecoder());
    }
    attached.pipeline().addLast(new InboundHandler());
    channel.complete(attached);
  }

  @Override
  public void send(byte[] message) {
    Channel attached = channel.join();
    attached.writeAndFlush(encode(attached, message));
  }

  @Override
  public void flood(MessageGenerator messages) throws Exception {
    Channel attached = channel.join();
    attached
        .eventLoop()
        .execute(
            () -> {
              generator = messages;
              resume(attached);
            });
    flooded.get();
  }

  private void resume(Channel attached) {
    MessageGenerator messages = generator;
    if (messages != null && !pumping && attached.isWritable()) {
      pumping = true;
      attached.eventLoop().execute(() -> pump(attached, messages));
    }
  }

  private void pump(Channel attached, MessageGenerator messages) {
    if (packed) {
      writePacked(attached, messages);
    } else {
      writeEach(attached, messages);
    }
    attached.flush();
    pumping = false;
    if (messages.hasNext()) {
      resume(attached);
    } else {
      flooded.complete(true);
    }
  }

  private void writeEach(Channel attached, MessageGenerator messages) {
    for (int i = 0; i < WRITES_PER_FLUSH && attached.isWritable() && messages.hasNext(); i++) {
      attached.write(encode(attached, messages.next()), attached.voidPromise());
    }
  }

  private static void writePacked(Channel attached, MessageGenerator messages) {
    ByteBuf pack = attached.alloc().directBuffer(PACK_BYTES);
    for (int last = 0; messages.hasNext() && pack.isWritable(Integer.BYTES + last); ) {
      byte[] message = messages.next();
      pack.writeInt(message.length).writeBytes(message);
      last = message.length;
    }
    attached.write(pack, attached.voidPromise());
  }

  private ByteBuf encode(Channel attached, byte[] message) {
    ByteBuf buffer = attached.alloc().directBuffer(Integer.BYTES + message.length);
    return (byteStream ? buffer.writeInt(message.length) : buffer).writeBytes(message);
  }

  @Override
  public void close() {
    group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2000);
  }

  private final class FrameDecoder extends ByteToMessageDecoder {
    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
      while (in.readableBytes() >= Integer.BYTES) {
        int length = in.getInt(in.readerIndex());
        if (in.readableBytes() < Integer.BYTES + length) {
          return;
        }
        long sequence = in.getLong(in.readerIndex() + Integer.BYTES);
        in.skipBytes(Integer.BYTES + length);
        sink.accept(sequence, length);
      }
    }
  }

  private final class InboundHandler extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object read) {
      ByteBuf message = (ByteBuf) read;
      sink.accept(message.getLong(message.readerIndex()), message.readableBytes());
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
