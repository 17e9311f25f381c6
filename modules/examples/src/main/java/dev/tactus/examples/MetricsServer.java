package dev.tactus.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/**
 * The application's own Netty server. It writes all meters to each client, and closes the
 * connection.
 */
final class MetricsServer extends ChannelInitializer<Channel> {
  private final SimpleMeterRegistry meters;

  private MetricsServer(SimpleMeterRegistry meters) {
    this.meters = meters;
  }

  /** Returns the port, which is a free one on loopback. */
  static int open(EventLoopGroup loop, SimpleMeterRegistry meters) {
    Channel server =
        new ServerBootstrap()
            .group(loop)
            .channel(NioServerSocketChannel.class)
            .childHandler(new MetricsServer(meters))
            .bind(InetAddress.getLoopbackAddress(), 0)
            .syncUninterruptibly()
            .channel();
    return ((InetSocketAddress) server.localAddress()).getPort();
  }

  @Override
  protected void initChannel(Channel client) {
    client
        .writeAndFlush(Unpooled.copiedBuffer(meters.getMetersAsString() + "\n", UTF_8))
        .addListener(ChannelFutureListener.CLOSE);
  }
}
