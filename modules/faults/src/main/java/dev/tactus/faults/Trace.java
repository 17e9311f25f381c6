package dev.tactus.faults;

import dev.tactus.faults.trace.TraceFile;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Round trips measured on a real link, in the order of sending. Immutable.
 *
 * <p>{@link #read} takes the saved output of {@code ping} on Linux, macOS and Windows, and tables
 * with a column of round trips.
 */
public final class Trace {
  private final String name;
  private final List<Sample> samples;
  private final long[] timesNs;
  private final long durationNs;

  /**
   * One probe.
   *
   * @param timeNs when it was sent, counted from the first probe
   * @param roundTripNs how long its answer took, or {@link #LOST}
   */
  public record Sample(long timeNs, long roundTripNs) {
    /** The round trip of a probe that got no answer. */
    public static final long LOST = -1;

    /** Checks that neither time is negative. */
    public Sample {
      if (timeNs < 0 || roundTripNs < LOST) {
        throw new IllegalArgumentException(
            "a sample's times must be 0 or more, but are " + timeNs + " and " + roundTripNs);
      }
    }

    /** Says whether the probe got no answer. */
    public boolean isLost() {
      return roundTripNs == LOST;
    }

    /** Returns the round trip in milliseconds, or NaN if the probe was lost. */
    public double roundTripMs() {
      return isLost() ? Double.NaN : roundTripNs / 1e6;
    }
  }

  private Trace(String name, List<Sample> samples) {
    this.name = name;
    this.samples = samples;
    timesNs = samples.stream().mapToLong(Sample::timeNs).toArray();
    long lastNs = timesNs[timesNs.length - 1];
    durationNs = lastNs == 0 ? 1_000_000_000L : lastNs + lastNs / (timesNs.length - 1);
  }

  /**
   * Reads a file. An error names the file and, where one is at fault, the line.
   *
   * @throws IllegalArgumentException if the file is missing, ambiguous or no trace
   * @throws IOException if reading it fails
   */
  public static Trace read(Path file) throws IOException {
    return of(file.toString(), TraceFile.read(file));
  }

  /**
   * Makes a trace from samples whose times start at 0 and never fall.
   *
   * @throws IllegalArgumentException if there are none, or they are out of order
   */
  public static Trace of(String name, List<Sample> samples) {
    List<Sample> copy = List.copyOf(samples);
    if (copy.isEmpty() || copy.get(0).timeNs() != 0) {
      throw new IllegalArgumentException(name + ": a trace needs a first sample at time 0");
    }
    for (int i = 1; i < copy.size(); i++) {
      if (copy.get(i).timeNs() < copy.get(i - 1).timeNs()) {
        throw new IllegalArgumentException(name + ": sample " + (i + 1) + " goes back in time");
      }
    }
    return new Trace(name, copy);
  }

  /** Returns the file it was read from, or the name it was given. */
  public String name() {
    return name;
  }

  /** Returns the samples, of which there is at least one. */
  public List<Sample> samples() {
    return samples;
  }

  /** Returns the length of one replay: up to the last sample, and one mean interval more. */
  public Duration duration() {
    return Duration.ofNanos(durationNs);
  }

  /** Returns the share of probes that got no answer. It counts losses in both directions. */
  public double lossRate() {
    return (double) samples.stream().filter(Sample::isLost).count() / samples.size();
  }

  /** Returns the latest sample at a time since the start, with the trace played in a loop. */
  public Sample at(long timeNs) {
    long offsetNs = Math.floorMod(timeNs, durationNs);
    int low = 0;
    int high = timesNs.length;
    while (high - low > 1) {
      int middle = (low + high) >>> 1;
      if (timesNs[middle] <= offsetNs) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return samples.get(low);
  }

  /** Two traces are equal if their samples are. */
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Trace that && samples.equals(that.samples);
  }

  @Override
  public int hashCode() {
    return samples.hashCode();
  }

  @Override
  public String toString() {
    return name + " (" + samples.size() + " samples)";
  }
}
