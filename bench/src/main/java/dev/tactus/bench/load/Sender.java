package dev.tactus.bench.load;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The sending end of a one-way load, which runs on a thread of its own until it is closed. */
public final class Sender implements AutoCloseable {
  private final Feed feed;
  private final Port port;
  private @Nullable FutureTask<Boolean> load;
  private @Nullable Thread thread;

  public Sender(Transport transport, Route route, int size) throws Exception {
    feed = new Feed(size);
    port = transport.connect(route, (sequence, length) -> {});
  }

  /** Starts to send as fast as the system takes messages. */
  public void flood() {
    start(
        () -> {
          port.flood(feed);
          return true;
        });
  }

  /** Starts to send each message when it is due, or as soon after as the system takes it. */
  public void follow(Schedule schedule) {
    feed.endAt(schedule.messages());
    start(
        () -> {
          while (feed.isOpen()) {
            long earlyNs = schedule.dueNs(feed.taken()) - System.nanoTime();
            if (earlyNs > 0) {
              LockSupport.parkNanos(earlyNs);
            } else {
              port.send(feed.next());
            }
          }
          return true;
        });
  }

  private void start(Callable<Boolean> work) {
    load = new FutureTask<>(work);
    thread = new Thread(load, "load");
    thread.start();
  }

  /** Returns how many messages the system has taken. */
  public Count count() {
    return new Count(feed.taken(), System.nanoTime());
  }

  /** Sends on this thread until there were so many messages in all, and returns when it began. */
  public long sendUpTo(long messages) throws Exception {
    feed.endAt(messages);
    long startNs = System.nanoTime();
    port.flood(feed);
    return startNs;
  }

  /** Fails if sending did, given how many messages have arrived. */
  public void verify(long arrived) throws Exception {
    if (load != null && load.isDone()) {
      load.get();
    }
    port.verify(arrived);
  }

  /** Returns the heap bytes that all living threads of this JVM have ever allocated. */
  public long allocatedBytes() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    return Arrays.stream(threads.getThreadAllocatedBytes(threads.getAllThreadIds()))
        .filter(bytes -> bytes > 0)
        .sum();
  }

  @Override
  public void close() throws IOException {
    feed.endAt(0);
    Thread running = thread;
    if (running == null) {
      port.close();
      return;
    }
    // A send that waits for room ends only when its port does.
    Clock.await(0.02, () -> !running.isAlive());
    port.close();
    running.interrupt();
    if (!Clock.await(5, () -> !running.isAlive())) {
      throw new IOException("a send goes on after its connection was closed");
    }
  }
}
