package dev.tactus.bench.systems;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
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
 * @param nagle whether Nagle's algorithm is on
 * @param packed whether the application packs a flood into large writes
 */
record TcpTransport(String congestion, boolean nagle, boolean packed) implements BenchTransport {
  private static final int IPPROTO_TCP = 6;
  private static final int TCP_CONGESTION = 13;
  private static final int NAME_BYTES = 16;
  private static final RawUnixChannelOption CONGESTION =
      new RawUnixChannelOption("TCP_CONGESTION", IPPROTO_TCP, TCP_CONGESTION, NAME_BYTES);

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink)
      throws InterruptedException {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyConnection connection = new NettyConnection(group, sink, true, packed);
    new ServerBootstrap()
        .group(group)
        .channel(EpollServerSocketChannel.class)
        .childOption(ChannelOption.TCP_NODELAY, !nagle)
        .childHandler(new CallbackInitializer(connection::attach))
        .bind(spec.receiver())
        .sync();
    return connection;
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink)
      throws InterruptedException, IOException {
    EventLoopGroup group = new MultiThreadIoEventLoopGroup(1, EpollIoHandler.newFactory());
    NettyConnection connection = new NettyConnection(group, sink, true, packed);
    Channel channel =
        new Bootstrap()
            .group(group)
            .channel(EpollSocketChannel.class)
            .option(ChannelOption.TCP_NODELAY, !nagle)
            // A reset on close: else the kernel sends the backlog on, beside the next measurement.
            .option(ChannelOption.SO_LINGER, 0)
            .handler(new CallbackInitializer(connection::attach))
            .register()
            .sync()
            .channel();
    try {
      ByteBuffer name = ByteBuffer.allocate(NAME_BYTES).put(0, congestion.getBytes(US_ASCII));
      channel.config().setOption(CONGESTION, name);
    } catch (ChannelException e) {
      throw new IOException("the kernel refused " + congestion + "; modprobe tcp_" + congestion, e);
    }
    channel.connect(spec.receiver()).sync();
    return connection;
  }
}
