package dev.tactus.cli.measurements;

import dev.tactus.cli.text.NumberText;
import dev.tactus.faults.Trace;
import dev.tactus.model.WaitOrLeave;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A link as a file describes it.
 *
 * @param delay the one-way delay in ms
 * @param lossRate the chance of loss in one direction
 * @param summary what the file held, in a sentence
 * @param roundTrips the answered probes' times in ms; a report has none
 * @param probes how many probes there were, answered or not
 */
public record MeasuredLink(
    double delay, double lossRate, String summary, double[] roundTrips, int probes) {
  private static final int MAX_PIPED_BYTES = 64 << 20;

  /** Reads ping output, a trace or a report, whichever the file holds. */
  public static MeasuredLink read(Path file, @Nullable String peer) throws IOException {
    if (Files.isReadable(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
      return readPipe(file, peer);
    }
    if (LedgerReportReader.isReport(file)) {
      return new LedgerReportReader(file).readLink(peer);
    }
    if (peer != null) {
      throw new IllegalArgumentException(
          "--peer picks a peer of a report, and " + file + " is none");
    }
    return of(Trace.read(file));
  }

  /** A pipe can be read only once, and telling a report from a trace takes a look first. */
  private static MeasuredLink readPipe(Path pipe, @Nullable String peer) throws IOException {
    Path copy = Files.createTempFile("tactus-plan", null);
    try (InputStream in = Files.newInputStream(pipe)) {
      try (OutputStream out = Files.newOutputStream(copy)) {
        out.write(in.readNBytes(MAX_PIPED_BYTES));
      }
      if (in.read() >= 0) {
        throw new IllegalArgumentException(
            "--from " + pipe + " is over the 64 MiB limit of a pipe");
      }
      return read(copy, peer);
    } catch (IllegalArgumentException wrong) {
      String message = String.valueOf(wrong.getMessage());
      throw new IllegalArgumentException(message.replace(copy.toString(), pipe.toString()), wrong);
    } finally {
      Files.delete(copy);
    }
  }

  /** Takes the median, since a single outage would drag the mean far from the usual delay. */
  private static MeasuredLink of(Trace trace) {
    double[] times =
        trace.roundTrips().stream().mapToDouble(trip -> trip.toNanos() / 1e6).sorted().toArray();
    if (times.length == 0) {
      throw new IllegalArgumentException(
          trace.name() + ": no probe was answered, so it tells nothing of the delay");
    }
    double median = (times[(times.length - 1) / 2] + times[times.length / 2]) / 2;
    int probes = trace.probes();
    String summary =
        "%s probes, %s unanswered; round trips of %s ms (median), %s (mean) and %s (longest)."
            .formatted(
                probes,
                probes - times.length,
                NumberText.of(median),
                NumberText.of(Arrays.stream(times).sum() / times.length),
                NumberText.of(times[times.length - 1]));
    return new MeasuredLink(median / 2, oneWayLoss(1 - trace.lossRate()), summary, times, probes);
  }

  /** Returns the loss which, in each direction, lets this share of round trips succeed. */
  static double oneWayLoss(double roundTripSuccess) {
    return 1 - Math.sqrt(roundTripSuccess);
  }

  public List<WaitOrLeave.Arrival> arrivals() {
    return Arrays.stream(roundTrips)
        .mapToObj(time -> new WaitOrLeave.Arrival(time, 1.0 / probes))
        .toList();
  }
}
