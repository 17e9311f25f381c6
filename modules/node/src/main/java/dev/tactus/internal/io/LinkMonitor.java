package dev.tactus.internal.io;

import dev.tactus.internal.input.LinkSource;
import dev.tactus.protocol.api.Time;
import io.netty.channel.EventLoop;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks each second at how the links are attached to the host. Java is not told of such changes.
 *
 * <p>Threads: all state belongs to the I/O thread. Each scan but the first runs in the background,
 * and hands its result back as a task.
 */
final class LinkMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(LinkMonitor.class);

  private static final long PERIOD_NS = Time.SECOND;

  /** Takes the result of each scan, changed or not. */
  interface Listener {
    void onScanned(int link, @Nullable LinkAttachment found);
  }

  private final List<LinkSource> links;
  private final EventLoop loop;
  private final boolean bindsInterfaces;
  private final boolean preferIpv6;
  private @Nullable Future<?> timer;
  private boolean closed;

  LinkMonitor(List<LinkSource> links, IoThread thread, boolean preferIpv6) {
    this.links = links;
    this.preferIpv6 = preferIpv6;
    loop = thread.loop();
    boolean anyInterface = links.stream().anyMatch(link -> link.address() == null);
    bindsInterfaces = anyInterface && thread.isEpoll() && SocketOptions.canBindToInterface();
    if (anyInterface && !bindsInterfaces) {
      LOG.warn(
          "Sockets cannot be bound to an interface here, which takes epoll and Linux 5.7. Links"
              + " send from their interfaces' addresses instead, so the host must route by source");
    }
  }

  /** Reports every link before it returns. */
  void start(Listener listener, Executor background) {
    report(scan(), listener, background);
  }

  void close() {
    closed = true;
    if (timer != null) {
      timer.cancel(false);
    }
  }

  private void report(List<Optional<LinkAttachment>> found, Listener listener, Executor pool) {
    if (closed) {
      return;
    }
    Runnable next = () -> pool.execute(() -> scanAndReport(listener, pool));
    timer = loop.schedule(next, PERIOD_NS, TimeUnit.NANOSECONDS);
    for (int link = 0; link < found.size(); link++) {
      listener.onScanned(link, found.get(link).orElse(null));
    }
  }

  private void scanAndReport(Listener listener, Executor background) {
    List<Optional<LinkAttachment>> found = scan();
    try {
      loop.execute(() -> report(found, listener, background));
    } catch (RejectedExecutionException e) {
      LOG.debug("The event loop has ended", e);
    }
  }

  /** Stops at a failure, as when no file descriptor is free, so that the rest stay as they are. */
  private List<Optional<LinkAttachment>> scan() {
    List<Optional<LinkAttachment>> found = new ArrayList<>();
    try {
      for (LinkSource link : links) {
        found.add(Optional.ofNullable(LinkAttachment.find(link, bindsInterfaces, preferIpv6)));
      }
    } catch (SocketException e) {
      LOG.debug("Cannot list the network interfaces: {}", e.getMessage());
    }
    return found;
  }
}
