package dev.tactus.internal.io;

import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.util.concurrent.DefaultThreadFactory;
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
    EventLoopGroup group = EventLoops.create(epoll, new DefaultThreadFactory(name), spinStrategy);
    return new IoThread(group.next(), epoll, true, spinStrategy);
  }

  /** Takes one loop of a group that stays the application's. */
  public static IoThread borrow(EventLoopGroup group, boolean forceNio) {
    EventLoop loop = group.next();
    if (loop.isShuttingDown()) {
      throw new IllegalArgumentException("the event loop group has been shut down");
    }
    boolean nio = EventLoops.runsNio(loop);
    if (nio || (!forceNio && EventLoops.runsEpoll(loop))) {
      return new IoThread(loop, !nio, false, new BusySpinStrategy(0));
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
