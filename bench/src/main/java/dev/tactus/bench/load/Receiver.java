package dev.tactus.bench.load;

import java.io.IOException;
import org.HdrHistogram.Histogram;

/** The receiving end of a one-way load. */
public final class Receiver implements AutoCloseable {
  private final Tally tally;
  private final long[] arrivalsNs;
  private final Port port;

  /** Listens for so many messages, which may come at once; see {@link #finishedNs}. */
  public static Receiver of(Transport transport, Route route, int size, long messages)
      throws Exception {
    Tally tally = new Tally(size, transport.reliable());
    tally.finishAt(messages);
    return new Receiver(transport, route, tally, 0);
  }

  /**
   * Listens for messages of the given size.
   *
   * @param timed for how many of the first messages the time of arrival is kept
   */
  public Receiver(Transport transport, Route route, int size, int timed) throws Exception {
    this(transport, route, new Tally(size, transport.reliable()), timed);
  }

  private Receiver(Transport transport, Route route, Tally counted, int timed) throws Exception {
    long[] times = new long[timed];
    Inbox timing =
        (sequence, length) -> {
          if (sequence >= 0 && sequence < times.length) {
            times[(int) sequence] = System.nanoTime();
          }
          counted.accept(sequence, length);
        };
    tally = counted;
    arrivalsNs = times;
    port = transport.listen(route, timed == 0 ? counted : timing);
  }

  public Count count() {
    return tally.count();
  }

  /** Names the count that {@link #finishedNs} waits for, before it is reached. */
  public void finishAt(long messages) {
    tally.finishAt(messages);
  }

  /** Waits for that count, and returns when it was reached. */
  public long finishedNs() {
    return tally.finishedNs();
  }

  /** Returns when the first message arrived. */
  public long firstNs() {
    return tally.firstNs();
  }

  /** Returns the waits of the timed messages from {@code first} on, counted from when due. */
  public Waits waits(Schedule schedule, int first, double patienceSeconds) {
    Clock.await(patienceSeconds, () -> count().messages() >= arrivalsNs.length);
    Count end = count();
    Histogram times = Waits.histogram();
    long missing = 0;
    for (int sequence = first; sequence < arrivalsNs.length; sequence++) {
      boolean came = sequence < end.messages();
      times.recordValue((came ? arrivalsNs[sequence] : end.atNs()) - schedule.dueNs(sequence));
      missing += came ? 0 : 1;
    }
    return Waits.of(times, missing);
  }

  @Override
  public void close() throws IOException {
    port.close();
  }
}
