package dev.tactus.faults.measurements;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.tactus.faults.measurements.core.SavedProbes;
import java.nio.file.Path;

/** Reads text as if it were a file. A tilde stands for a line break. */
final class SavedText {
  private SavedText() {}

  static SavedProbes read(String text) {
    return read(text, null);
  }

  static SavedProbes read(String text, String host) {
    return MeasurementReader.read(Path.of("saved"), text.replace('~', '\n'), host);
  }

  /** Returns the listed round trips in ms, with - for a loss. */
  static String roundTrips(String text) {
    return roundTrips(read(text));
  }

  static String roundTrips(SavedProbes saved) {
    return saved.samples().stream()
        .map(s -> s.isLost() ? "-" : String.valueOf(s.roundTripNs() / 1e6).replaceAll("\\.0$", ""))
        .collect(joining(" "));
  }

  /** Returns the times of sending in ms. */
  static String times(String text) {
    return read(text).samples().stream()
        .map(sample -> String.valueOf(sample.timeNs() / 1_000_000))
        .collect(joining(" "));
  }

  /** Returns the counts and the mean of all probes, listed or not. */
  static String totals(String text) {
    SavedProbes.Totals all = read(text).totals();
    long meanMs = Math.round(all.roundTripsNs() / all.replies() / 1e6);
    return all.replies() + " of " + all.probes() + " in " + meanMs + " ms";
  }

  static void assertRefused(String text, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> read(text))
        .withMessageStartingWith("saved: ")
        .withMessageContaining(message);
  }
}
