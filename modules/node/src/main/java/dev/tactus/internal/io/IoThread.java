package dev.tactus.internal.io;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.channels.spi.SelectorProvider;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The event loop that a node runs on: its own, or one of the application's. */
public final class IoThread {
  private static final Logger LOG = LoggerFactory.getLogger(IoThread.class);

  private final EventLoop loop;
  private final boolean epoll;
  private final boolean owned;
  private final BusySpinStrategy spinStrategy;

  private IoThread(EventLoop loop, boolean epoll, boolean owned, BusySpinStrategy spinStrategy) {
    this.loop = loop;
    this.epoll = epoll;
    this.owned = owned;
    this.spinStrategy = spinStrategy;
  }

  /** Starts a thread, on epoll if that is available and NIO is not forced. */
  public static IoThread start(String name, boolean forceNio, long spinNs) {
    boolean epoll = !forceNio && hasEpoll();
    BusySpinStrategy spinStrategy = new BusySpinStrategy(spinNs);
    IoHandlerFactory handlers =
        epoll
            ? EpollIoHandler.newFactory(0, () -> spinStrategy)
            : NioIoHandler.newFactory(SelectorProvider.provider(), () -> spinStrategy);
    EventLoopGroup group =
        new MultiThreadIoEventLoopGroup(1, new DefaultThreadFactory(name), handlers);
    return new IoThread(group.next(), epoll, true, spinStrategy);
  }

  /** Takes one loop of a group that stays the application's. */
  public static IoThread borrow(EventLoopGroup group, boolean forceNio) {
    EventLoop loop = group.next();
    if (loop.isShuttingDown()) {
      throw new IllegalArgumentException("the event loop group has been shut down");
    }
    if (loop instanceof IoEventLoopGroup io) {
      if (io.isIoType(NioIoHandler.class)) {
        return new IoThread(loop, false, false, new BusySpinStrategy(0));
      }
      if (!forceNio && io.isIoType(EpollIoHandler.class)) {
        return new IoThread(loop, true, false, new BusySpinStrategy(0));
      }
    }
    throw new IllegalArgumentException(
        forceNio
            ? "forceNio needs an event loop group that runs NIO"
            : "the event loop group must run epoll or NIO");
  }

  private static boolean hasEpoll() {
    if (!Epoll.isAvailable() && System.getProperty("os.name", "").equals("Linux")) {
      LOG.warn(
          "Epoll cannot be loaded, so this node uses the slower NIO (forceNio does so quietly): {}",
          String.valueOf(Epoll.unavailabilityCause()));
    }
    return Epoll.isAvailable();
  }

  EventLoop loop() {
    return loop;
  }

  boolean isEpoll() {
    return epoll;
  }

  BusySpinStrategy spinStrategy() {
    return spinStrategy;
  }

  /** Runs a task on the thread, and passes on what it throws. */
  public void runAndWait(Runnable task) {
    if (loop.inEventLoop()) {
      task.run();
    } else {
      loop.submit(task).syncUninterruptibly();
    }
  }

  /** Ends the thread, if it is the node's own. */
  public void release() {
    if (owned) {
      loop.parent().shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }
  }
}
