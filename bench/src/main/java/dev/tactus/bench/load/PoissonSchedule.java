package dev.tactus.bench.load;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.LongStream;

/** Messages at random moments, each independent of the others. */
public final class PoissonSchedule implements SendSchedule {
  private static final long serialVersionUID = 1;

  private final long startNs;
  private final long[] offsetsNs;

  private PoissonSchedule(long startNs, long[] offsetsNs) {
    this.startNs = startNs;
    this.offsetsNs = offsetsNs;
  }

  /** Draws the messages of so many seconds, from time 0. */
  public static PoissonSchedule draw(double perSecond, double seconds, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long[] offsetsNs =
        LongStream.iterate(
                0,
                dueNs -> dueNs < BenchTime.ns(seconds),
                dueNs -> dueNs + BenchTime.ns(random.nextExponential() / perSecond))
            .toArray();
    return new PoissonSchedule(0, offsetsNs);
  }

  /** Returns the same messages, with the first due at this time. */
  public PoissonSchedule startingAt(long timeNs) {
    return new PoissonSchedule(timeNs, offsetsNs);
  }

  /** Returns how many messages are due in the first so many seconds. */
  public int dueWithin(double seconds) {
    return (int)
        Arrays.stream(offsetsNs).filter(offsetNs -> offsetNs < BenchTime.ns(seconds)).count();
  }

  @Override
  public long dueNs(long sequence) {
    return startNs + offsetsNs[Math.toIntExact(sequence)];
  }

  @Override
  public long messages() {
    return offsetsNs.length;
  }
}
