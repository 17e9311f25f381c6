package dev.tactus.bench.load;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Times round trips to an {@link Echo}. Each message is due when the last one's answer comes. */
public final class Pinger implements AutoCloseable {
  private final Tally tally;
  private final Feed feed;
  private final Histogram times = Waits.histogram();
  private final CompletableFuture<Boolean> done = new CompletableFuture<>();
  private volatile @Nullable Port port;
  private volatile long dueNs;
  private long fromNs;
  private long untilNs;

  public Pinger(Transport transport, Route route, int size) throws Exception {
    tally = new Tally(size, true);
    feed = new Feed(size);
    port = transport.connect(route, this::answered);
  }

  /** Starts the exchange, which is timed after the lead-in. */
  public void start(double leadInSeconds, double seconds) throws Exception {
    fromNs = System.nanoTime() + Clock.ns(leadInSeconds);
    untilNs = fromNs + Clock.ns(seconds);
    dueNs = System.nanoTime();
    Objects.requireNonNull(port).send(feed.next());
  }

  /** Waits for the end of the exchange. */
  public Waits waits() throws Exception {
    done.get(10, TimeUnit.SECONDS);
    Objects.requireNonNull(port).verify(tally.count().messages());
    return Waits.of(times, 0);
  }

  private void answered(long sequence, int length) {
    long nowNs = System.nanoTime();
    long sentNs = dueNs;
    tally.accept(sequence, length);
    if (sentNs - fromNs >= 0) {
      times.recordValue(nowNs - sentNs);
    }
    if (nowNs - untilNs >= 0) {
      done.complete(true);
      return;
    }
    dueNs = nowNs;
    try {
      Objects.requireNonNull(port).send(feed.next());
    } catch (Exception e) {
      done.completeExceptionally(e);
    }
  }

  @Override
  public void close() throws IOException {
    Objects.requireNonNull(port).close();
  }
}
