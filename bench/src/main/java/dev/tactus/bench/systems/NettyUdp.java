package dev.tactus.bench.systems;

import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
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
record NettyUdp(boolean spinning) implements Transport {
  @Override
  public boolean reliable() {
    return false;
  }

  @Override
  public Port listen(Route route, Inbox inbox) throws InterruptedException {
    return open(route.receiver(), route.sender(), inbox);
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws InterruptedException {
    return open(route.sender(), route.receiver(), inbox);
  }

  private Port open(InetSocketAddress local, InetSocketAddress remote, Inbox inbox)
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
            .handler(new Reader(inbox))
            .bind(local)
            .sync()
            .channel();
    return new Port() {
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
    private final Inbox inbox;

    Reader(Inbox inbox) {
      this.inbox = inbox;
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, DatagramPacket packet) {
      inbox.accept(packet.content().getLong(0), packet.content().readableBytes());
    }
  }
}
