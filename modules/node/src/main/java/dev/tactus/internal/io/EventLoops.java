package dev.tactus.internal.io;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.SelectStrategy;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import java.nio.channels.spi.SelectorProvider;
import java.util.concurrent.ThreadFactory;

/** Makes and recognizes event loops, which is all that differs between Netty 4.1 and 4.2. */
@SuppressWarnings("deprecation") // 4.2 keeps the groups of 4.1, as its own kind of group.
final class EventLoops {
  private EventLoops() {}

  /** Returns a group of one thread. */
  static EventLoopGroup create(boolean epoll, ThreadFactory threads, SelectStrategy strategy) {
    return epoll
        ? new EpollEventLoopGroup(1, threads, () -> strategy)
        : new NioEventLoopGroup(1, threads, SelectorProvider.provider(), () -> strategy);
  }

  static boolean runsNio(EventLoop loop) {
    return NettyVersions.hasIoHandlers()
        ? IoHandlers.runsNio(loop)
        : loop.parent() instanceof NioEventLoopGroup;
  }

  static boolean runsEpoll(EventLoop loop) {
    return NettyVersions.hasIoHandlers()
        ? IoHandlers.runsEpoll(loop)
        : loop.parent() instanceof EpollEventLoopGroup;
  }

  /** A class of its own, so that 4.1 never loads what it lacks. */
  private static final class IoHandlers {
    static boolean runsNio(EventLoop loop) {
      return loop instanceof IoEventLoopGroup io && io.isIoType(NioIoHandler.class);
    }

    static boolean runsEpoll(EventLoop loop) {
      return loop instanceof IoEventLoopGroup io && io.isIoType(EpollIoHandler.class);
    }
  }
}
