package dev.tactus.bench.load;

import java.io.IOException;
import org.HdrHistogram.Histogram;

/**
 * The receiving end of a one-way load.
 *
 * <p>Threads: the transport's receiving thread writes each arrival time, and then the {@link
 * SequenceChecker}'s count. The caller reads the count first, which makes those times visible.
 */
public final class LoadReceiver implements AutoCloseable {
  private final SequenceChecker checker;
  private final long[] arrivalsNs;
  private final TransportConnection connection;

  /** Listens for so many messages, which may come at once; see {@link #finishedNs}. */
  public static LoadReceiver of(
      BenchTransport transport, ConnectionSpec spec, int size, long messages) throws Exception {
    SequenceChecker checker = new SequenceChecker(size, transport.reliable());
    checker.finishAt(messages);
    return new LoadReceiver(transport, spec, checker, 0);
  }

  /**
   * Listens for messages of the given size.
   *
   * @param timed for how many of the first messages the time of arrival is kept
   */
  public LoadReceiver(BenchTransport transport, ConnectionSpec spec, int size, int timed)
      throws Exception {
    this(transport, spec, new SequenceChecker(size, transport.reliable()), timed);
  }

  private LoadReceiver(
      BenchTransport transport, ConnectionSpec spec, SequenceChecker counted, int timed)
      throws Exception {
    long[] times = new long[timed];
    MessageSink timing =
        (sequence, length) -> {
          if (sequence >= 0 && sequence < times.length) {
            times[(int) sequence] = System.nanoTime();
          }
          counted.accept(sequence, length);
        };
    checker = counted;
    arrivalsNs = times;
    connection = transport.listen(spec, timed == 0 ? counted : timing);
  }

  public CountSample count() {
    return checker.count();
  }

  /** Names the count that {@link #finishedNs} waits for, before it is reached. */
  public void finishAt(long messages) {
    checker.finishAt(messages);
  }

  /** Waits for that count, and returns when it was reached. */
  public long finishedNs() {
    return checker.finishedNs();
  }

  /** Returns when the first message arrived. */
  public long firstNs() {
    return checker.firstNs();
  }

  /** Returns the waits of the timed messages from {@code first} on, counted from when due. */
  public LatencyStats waits(SendSchedule schedule, int first, double graceSeconds) {
    BenchTime.await(graceSeconds, () -> count().messages() >= arrivalsNs.length);
    CountSample end = count();
    Histogram times = LatencyStats.histogram();
    long missing = 0;
    for (int sequence = first; sequence < arrivalsNs.length; sequence++) {
      boolean arrived = sequence < end.messages();
      times.recordValue((arrived ? arrivalsNs[sequence] : end.atNs()) - schedule.dueNs(sequence));
      missing += arrived ? 0 : 1;
    }
    return LatencyStats.of(times, missing);
  }

  @Override
  public void close() throws IOException {
    connection.close();
  }
}
