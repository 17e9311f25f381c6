package dev.tactus.bench.systems;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.unix.RawUnixChannelOption;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * The kernel's TCP, through Netty on epoll.
 *
 * @param congestion the kernel's name of the congestion control
 * @param nagle whether small writes wait for company
 * @param packed whether the application packs a flood into large writes
 */
record Tcp(String congestion, boolean nagle, boolean packed) implements Transport {
  private static final int IPPROTO_TCP = 6;
  private static final int TCP_CONGESTION = 13;
  private static final int NAME_BYTES = 16;
  private static final RawUnixChannelOption CONGESTION =
      new RawUnixChannelOption("TCP_CONGESTION", IPPROTO_TCP, TCP_CONGESTION, NAME_BYTES);

  @Override
  public Port listen(Route route, Inbox inbox) throws InterruptedException {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyPort port = new NettyPort(group, inbox, true, packed);
    new ServerBootstrap()
        .group(group)
        .channel(EpollServerSocketChannel.class)
        .childOption(ChannelOption.TCP_NODELAY, !nagle)
        .childHandler(new OnChannel(port::attach))
        .bind(route.receiver())
        .sync();
    return port;
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws InterruptedException, IOException {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyPort port = new NettyPort(group, inbox, true, packed);
    Channel channel =
        new Bootstrap()
            .group(group)
            .channel(EpollSocketChannel.class)
            .option(ChannelOption.TCP_NODELAY, !nagle)
            // A reset on close: else the kernel sends the backlog on, beside the next measurement.
            .option(ChannelOption.SO_LINGER, 0)
            .handler(new OnChannel(port::attach))
            .register()
            .sync()
            .channel();
    try {
      ByteBuffer name = ByteBuffer.allocate(NAME_BYTES).put(0, congestion.getBytes(US_ASCII));
      channel.config().setOption(CONGESTION, name);
    } catch (ChannelException e) {
      throw new IOException("the kernel refused " + congestion + "; modprobe tcp_" + congestion, e);
    }
    channel.connect(route.receiver()).sync();
    return port;
  }
}
