package dev.tactus.bench.suites.calls;

import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.PoissonSchedule;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls of 1 KiB through a client, and checks each reply.
 *
 * <p>Threads: one thread drives it. Replies come on the system's threads, which touch only atomics
 * and their own slots of an array.
 */
final class CallLoad implements AutoCloseable {
  private static final int SIZE = 1024;
  private static final double GRACE_SECONDS = 20;

  final CallSystem.Client client;
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

  /** Connects, by one call. */
  CallLoad(CallSystem.Client client) {
    this.client = client;
    call(0).orTimeout((long) GRACE_SECONDS, TimeUnit.SECONDS).join();
  }

  /** Calls at random moments, whatever is open. Each is timed from when it was due. */
  LatencyStats paced(double perSecond, double leadIn, double seconds, long seed)
      throws IOException {
    PoissonSchedule schedule =
        PoissonSchedule.draw(perSecond, leadIn + seconds, seed).startingAt(System.nanoTime());
    long[] tookNs = new long[(int) schedule.messages()];
    AtomicInteger open = new AtomicInteger(tookNs.length);
    for (int i = 0; i < tookNs.length; i++) {
      int number = i;
      BenchTime.sleepUntil(schedule.dueNs(number));
      call(number)
          .whenComplete(
              (reply, failed) -> {
                tookNs[number] = System.nanoTime() - schedule.dueNs(number);
                open.decrementAndGet();
              });
    }
    awaitAll(open);
    Histogram times = LatencyStats.histogram();
    Arrays.stream(tookNs).skip(schedule.dueWithin(leadIn)).forEach(times::recordValue);
    return LatencyStats.of(times, 0);
  }

  /** Keeps so many calls open, and returns how many end in a second. */
  double rate(int atOnce, double leadIn, double seconds) throws IOException {
    AtomicLong done = new AtomicLong();
    AtomicBoolean stopped = new AtomicBoolean();
    AtomicInteger open = new AtomicInteger(atOnce);
    for (int i = 0; i < atOnce; i++) {
      callInTurn(done, stopped, open);
    }
    BenchTime.sleep(leadIn);
    long before = done.get();
    long fromNs = System.nanoTime();
    BenchTime.sleep(seconds);
    double rate =
        (double) (done.get() - before) * BenchTime.SECOND / (double) (System.nanoTime() - fromNs);
    stopped.set(true);
    awaitAll(open);
    return rate;
  }

  private void callInTurn(AtomicLong done, AtomicBoolean stopped, AtomicInteger open) {
    call(done.incrementAndGet())
        .whenComplete(
            (reply, failed) -> {
              if (stopped.get() || failed != null) {
                open.decrementAndGet();
              } else {
                callInTurn(done, stopped, open);
              }
            });
  }

  private CompletableFuture<byte[]> call(long number) {
    byte[] request = ByteBuffer.allocate(SIZE).putLong(number).array();
    return client
        .call(request)
        .whenComplete(
            (reply, failed) -> {
              if (!Arrays.equals(reply, request)) {
                failure.compareAndSet(
                    null, failed != null ? failed : new IOException("a wrong reply"));
              }
            });
  }

  private void awaitAll(AtomicInteger open) throws IOException {
    if (!BenchTime.await(GRACE_SECONDS, () -> open.get() == 0)) {
      throw new IOException(open + " calls got no reply");
    }
    if (failure.get() != null) {
      throw new IOException("a call failed: " + failure.get());
    }
  }

  @Override
  public void close() {
    client.close();
  }
}
