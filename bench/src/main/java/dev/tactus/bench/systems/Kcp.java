package dev.tactus.bench.systems;

import dev.tactus.bench.load.Inbox;
import dev.tactus.bench.load.Port;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Transport;
import io.jpower.kcp.netty.UkcpChannel;
import io.jpower.kcp.netty.UkcpClientChannel;
import io.jpower.kcp.netty.UkcpServerChannel;
import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.UkcpServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;

/** kcp-netty in its fastest mode, which has no congestion control. */
record Kcp() implements Transport {
  private static final int WINDOW = 1024;
  private static final int SOCKET_BUFFER = 4 << 20;

  @Override
  public boolean needsOldNetty() {
    return true;
  }

  @Override
  public Port listen(Route route, Inbox inbox) throws InterruptedException {
    EventLoopGroup group = loop();
    NettyPort port = new NettyPort(group, inbox, false);
    new UkcpServerBootstrap()
        .group(group)
        .channel(UkcpServerChannel.class)
        .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
        .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
        .childHandler(new OnChannel(channel -> port.attach(tune(channel))))
        .bind(route.receiver())
        .sync();
    return port;
  }

  @Override
  public Port connect(Route route, Inbox inbox) throws InterruptedException {
    EventLoopGroup group = loop();
    NettyPort port = new NettyPort(group, inbox, false);
    new Bootstrap()
        .group(group)
        .channel(UkcpClientChannel.class)
        .option(ChannelOption.SO_RCVBUF, SOCKET_BUFFER)
        .option(ChannelOption.SO_SNDBUF, SOCKET_BUFFER)
        .handler(new OnChannel(channel -> port.attach(tune(channel))))
        .connect(route.receiver())
        .sync();
    return port;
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
