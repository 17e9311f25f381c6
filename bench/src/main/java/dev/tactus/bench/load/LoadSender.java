package dev.tactus.bench.load;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The sending end of a one-way load, which runs on a thread of its own until it is closed.
 *
 * <p>Threads: {@code load} sends, and the caller reads the generator's count. Closing sets the
 * generator's limit, closes the connection and interrupts the thread.
 */
public final class LoadSender implements AutoCloseable {
  private final MessageGenerator generator;
  private final TransportConnection connection;
  private @Nullable FutureTask<Boolean> load;
  private @Nullable Thread thread;

  public LoadSender(BenchTransport transport, ConnectionSpec spec, int size) throws Exception {
    generator = new MessageGenerator(size);
    connection = transport.connect(spec, (sequence, length) -> {});
  }

  /** Starts to send as fast as the system takes messages. */
  public void flood() {
    start(
        () -> {
          connection.flood(generator);
          return true;
        });
  }

  /** Starts to send each message when it is due, or as soon after as the system takes it. */
  public void sendOnSchedule(SendSchedule schedule) {
    generator.limitTo(schedule.messages());
    start(
        () -> {
          while (generator.hasNext()) {
            long earlyNs = schedule.dueNs(generator.generated()) - System.nanoTime();
            if (earlyNs > 0) {
              LockSupport.parkNanos(earlyNs);
            } else {
              connection.send(generator.next());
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
  public CountSample count() {
    return new CountSample(generator.generated(), System.nanoTime());
  }

  /** Sends on this thread until there were so many messages in all, and returns when it began. */
  public long sendUpTo(long messages) throws Exception {
    generator.limitTo(messages);
    long startNs = System.nanoTime();
    connection.flood(generator);
    return startNs;
  }

  /** Fails if sending did, given how many messages have arrived. */
  public void verify(long arrived) throws Exception {
    if (load != null && load.isDone()) {
      load.get();
    }
    connection.verify(arrived);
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
    generator.limitTo(0);
    Thread running = thread;
    if (running == null) {
      connection.close();
      return;
    }
    // A send that waits for room ends only when its connection does.
    BenchTime.await(0.02, () -> !running.isAlive());
    connection.close();
    running.interrupt();
    if (!BenchTime.await(5, () -> !running.isAlive())) {
      throw new IOException("a send goes on after its connection was closed");
    }
  }
}
