package dev.tactus.bench.load;

import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Times round trips to an {@link EchoServer}. Each message is due when the last one's answer comes.
 *
 * <p>Threads: the caller starts the exchange, and the transport's receiving thread continues it.
 * The write to the volatile {@code dueNs} publishes the time span, and the future {@code done}
 * hands the histogram back.
 */
public final class PingClient implements AutoCloseable {
  private final SequenceChecker checker;
  private final MessageGenerator generator;
  private final Histogram times = LatencyStats.histogram();
  private final CompletableFuture<Boolean> done = new CompletableFuture<>();
  private volatile @Nullable TransportConnection connection;
  private volatile long dueNs;
  private long fromNs;
  private long untilNs;

  public PingClient(BenchTransport transport, ConnectionSpec spec, int size) throws Exception {
    checker = new SequenceChecker(size, true);
    generator = new MessageGenerator(size);
    connection = transport.connect(spec, this::onReply);
  }

  /** Starts the exchange, which is timed after the lead-in. */
  public void start(double leadInSeconds, double seconds) throws Exception {
    fromNs = System.nanoTime() + BenchTime.ns(leadInSeconds);
    untilNs = fromNs + BenchTime.ns(seconds);
    dueNs = System.nanoTime();
    Objects.requireNonNull(connection).send(generator.next());
  }

  /** Waits for the end of the exchange. */
  public LatencyStats waits() throws Exception {
    done.get(10, TimeUnit.SECONDS);
    Objects.requireNonNull(connection).verify(checker.count().messages());
    return LatencyStats.of(times, 0);
  }

  private void onReply(long sequence, int length) {
    long nowNs = System.nanoTime();
    long sentNs = dueNs;
    checker.accept(sequence, length);
    if (sentNs - fromNs >= 0) {
      times.recordValue(nowNs - sentNs);
    }
    if (nowNs - untilNs >= 0) {
      done.complete(true);
      return;
    }
    dueNs = nowNs;
    try {
      Objects.requireNonNull(connection).send(generator.next());
    } catch (Exception e) {
      done.completeExceptionally(e);
    }
  }

  @Override
  public void close() throws IOException {
    Objects.requireNonNull(connection).close();
  }
}
