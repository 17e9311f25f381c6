package dev.tactus.cli.measurements;

import dev.tactus.cli.text.NumberText;
import dev.tactus.faults.measurements.MeasurementReader;
import dev.tactus.faults.measurements.core.SavedProbes;
import dev.tactus.model.WaitOrLeave;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A link as a file describes it.
 *
 * @param delay the one-way delay in ms
 * @param lossRate the chance of loss in one direction
 * @param summary what the file held, in sentences
 * @param roundTrips the answered probes' times in ms; a report or a summary has none
 * @param probes how many probes there were, answered or not
 */
public record MeasuredLink(
    double delay, double lossRate, String summary, double[] roundTrips, long probes) {
  /** Reads a tool's output, a table or a report, whichever the file holds. */
  public static MeasuredLink read(Path file, @Nullable String peer) throws IOException {
    String text = MeasurementReader.text(file);
    return LedgerReportReader.isReport(text)
        ? new LedgerReportReader(file, text).readLink(peer)
        : of(file, MeasurementReader.read(file, text, peer));
  }

  /** Takes the median where there is one, since a single outage drags the mean far up. */
  private static MeasuredLink of(Path file, SavedProbes saved) {
    SavedProbes.Totals all = saved.totals();
    if (all.replies() == 0) {
      throw new IllegalArgumentException(
          file + ": no probe was answered, so it tells nothing of the delay");
    }
    double loss = oneWayLoss((double) all.replies() / all.probes());
    double mean = all.roundTripsNs() / 1e6 / all.replies();
    String counts = all.probes() + " probes, " + (all.probes() - all.replies()) + " unanswered";
    if (saved.unlisted().replies() > 0) {
      String summary =
          "%s; round trips of %s ms (mean; a summary has no median). %s"
              .formatted(counts, NumberText.of(mean), saved.description());
      return new MeasuredLink(mean / 2, loss, summary, new double[0], all.probes());
    }
    double[] times =
        saved.samples().stream()
            .filter(sample -> !sample.isLost())
            .mapToDouble(sample -> sample.roundTripNs() / 1e6)
            .sorted()
            .toArray();
    double median = (times[(times.length - 1) / 2] + times[times.length / 2]) / 2;
    String summary =
        "%s; round trips of %s ms (median), %s (mean) and %s (longest). %s"
            .formatted(
                counts,
                NumberText.of(median),
                NumberText.of(mean),
                NumberText.of(times[times.length - 1]),
                saved.description());
    return new MeasuredLink(median / 2, loss, summary, times, all.probes());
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
