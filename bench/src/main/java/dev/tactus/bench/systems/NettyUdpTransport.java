package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.DefaultSelectStrategyFactory;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SelectStrategyFactory;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollDatagramChannel;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.socket.DatagramPacket;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;

/**
 * One datagram for each message through Netty on epoll, and no protocol at all: the least that a
 * round trip can take on the transport under Tactus.
 *
 * @param spinning whether the event loop never sleeps
 */
record NettyUdpTransport(boolean spinning) implements BenchTransport {
  @Override
  public boolean reliable() {
    return false;
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink)
      throws InterruptedException {
    return open(spec.receiver(), spec.sender(), sink);
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink)
      throws InterruptedException {
    return open(spec.sender(), spec.receiver(), sink);
  }

  private TransportConnection open(
      InetSocketAddress local, InetSocketAddress remote, MessageSink sink)
      throws InterruptedException {
    SelectStrategyFactory waiting =
        spinning
            ? () -> (selectNow, hasTasks) -> selectNow.get()
            : DefaultSelectStrategyFactory.INSTANCE;
    EventLoopGroup group =
        new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory(0, waiting));
    Channel channel =
        new Bootstrap()
            .group(group)
            .channel(EpollDatagramChannel.class)
            .handler(new Reader(sink))
            .bind(local)
            .sync()
            .channel();
    return new TransportConnection() {
      @Override
      public void send(byte[] message) {
        DatagramPacket packet =
            new DatagramPacket(
                channel.alloc().directBuffer(message.length).writeBytes(message), remote);
        channel.writeAndFlush(packet, channel.voidPromise());
      }

      @Override
      public void close() {
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly(2000);
      }
    };
  }

  private static final class Reader extends SimpleChannelInboundHandler<DatagramPacket> {
    private final MessageSink sink;

    Reader(MessageSink sink) {
      this.sink = sink;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      sink.accept(packet.content().getLong(0), packet.content().readableBytes());
    }
  }
}
