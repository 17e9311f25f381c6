package dev.tactus.bench.systems;

import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.MessageSink;
import dev.tactus.bench.load.TransportConnection;
import io.jpower.kcp.netty.UkcpChannel;
import io.jpower.kcp.netty.UkcpClientChannel;
import io.jpower.kcp.netty.UkcpServerChannel;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.UkcpServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;

/** kcp-netty in its fastest mode, which has no congestion control. */
record KcpTransport() implements BenchTransport {
  private static final int WINDOW = 1024;
  private static final int SOCKET_BUFFER = 4 << 20;

  @Override
  public boolean needsOldNetty() {
    return true;
  }

  @Override
  public TransportConnection listen(ConnectionSpec spec, MessageSink sink)
      throws InterruptedException {
    EventLoopGroup group = loop();
    NettyConnection connection = new NettyConnection(group, sink, false);
    new UkcpServerBootstrap()
        .group(group)
        .channel(UkcpServerChannel.class)
        .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
        .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
        .childHandler(new CallbackInitializer(channel -> connection.attach(tune(channel))))
        .bind(spec.receiver())
        .sync();
    return connection;
  }

  @Override
  public TransportConnection connect(ConnectionSpec spec, MessageSink sink)
      throws InterruptedException {
    EventLoopGroup group = loop();
    NettyConnection connection = new NettyConnection(group, sink, false);
    new Bootstrap()
        .group(group)
        .channel(UkcpClientChannel.class)
        .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
        .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
        .handler(new CallbackInitializer(channel -> connection.attach(tune(channel))))
        .connect(spec.receiver())
        .sync();
    return connection;
  }

  @SuppressWarnings("deprecation") // Netty 4.1 has no other.
  private static EventLoopGroup loop() {
    return new io.netty.channel.nio.NioEventLoopGroup(1);
  }

  private static Channel tune(Channel channel) {
    ((UkcpChannel) channel)
        .config()
        .setNodelay(true)
        .setInterval(10)
        .setFastResend(2)
        .setNocwnd(true)
        .setSndWnd(WINDOW)
        .setRcvWnd(WINDOW)
        .setMtu(1472)
        .setFastFlush(true)
        .setDeadLink(Integer.MAX_VALUE);
    return channel;
  }
}
