package dev.tactus.faults;

import dev.tactus.faults.measurements.MeasurementReader;
import dev.tactus.faults.measurements.core.RttSample;
import dev.tactus.faults.measurements.core.SavedProbes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Round trips measured on a real link, in the order of sending. Immutable.
 *
 * <p>{@link #read} takes the saved output of {@code ping} on Linux, macOS and Windows, of {@code
 * fping}, {@code irtt} and PowerShell, and tables with a column of round trips. JSON needs {@code
 * jackson-databind} among the application's dependencies.
 */
public final class Trace {
  private final String name;
  private final String description;
  private final List<RttSample> samples;
  private final long[] timesNs;
  private final long durationNs;

  Trace(String name, SavedProbes probes) {
    this.name = name;
    description = probes.description();
    samples = probes.samples();
    timesNs = samples.stream().mapToLong(RttSample::timeNs).toArray();
    long lastNs = timesNs[timesNs.length - 1];
    durationNs = lastNs == 0 ? 1_000_000_000L : lastNs + lastNs / (timesNs.length - 1);
  }

  /**
   * Reads a file. An error names the file and, where one is at fault, the line.
   *
   * @throws IllegalArgumentException if the file is missing, ambiguous or no trace, has only a
   *     summary, has several hosts, or holds over 64 MiB or 2,000,000 probes
   * @throws IOException if reading it fails
   */
  public static Trace read(Path file) throws IOException {
    SavedProbes probes = MeasurementReader.read(file, MeasurementReader.text(file), null);
    if (probes.samples().isEmpty()) {
      throw new IllegalArgumentException(
          file
              + ": has only a summary to go by, and a replay needs each probe; 'tactus plan"
              + " --from' gives its delay and loss");
    }
    return new Trace(file.toString(), probes);
  }

  /** Says in words what format was recognised, and which lines were skipped. */
  public String description() {
    return description;
  }

  /** Returns the path of the file that it was read from. */
  public String name() {
    return name;
  }

  /** Returns how many probes were sent, which is at least one. */
  public int probes() {
    return samples.size();
  }

  /** Returns the round trips of the probes that were answered, in the order of sending. */
  public List<Duration> roundTrips() {
    return samples.stream()
        .filter(sample -> !sample.isLost())
        .map(sample -> Duration.ofNanos(sample.roundTripNs()))
        .toList();
  }

  /** Returns the length of one replay: up to the last probe, and one mean interval more. */
  public Duration duration() {
    return Duration.ofNanos(durationNs);
  }

  /** Returns the share of probes that got no answer. It counts losses in both directions. */
  public double lossRate() {
    return (double) samples.stream().filter(RttSample::isLost).count() / samples.size();
  }

  /** Returns the latest sample at a time since the start, with the trace played in a loop. */
  RttSample at(long timeNs) {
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

  List<RttSample> samples() {
    return samples;
  }

  /** Two traces are equal if their probes are. */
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
    return name + " (" + samples.size() + " probes)";
  }
}
