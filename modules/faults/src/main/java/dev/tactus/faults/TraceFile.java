package dev.tactus.faults;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads a list of round trips in milliseconds, one a second. */
final class TraceFile {
  private TraceFile() {}

  static List<Trace.Sample> read(Path file) throws IOException {
    List<Trace.Sample> samples = new ArrayList<>();
    for (String line : Files.readAllLines(file)) {
      long roundTripNs = Math.round(Double.parseDouble(line) * 1e6);
      samples.add(new Trace.Sample(samples.size() * 1_000_000_000L, roundTripNs));
    }
    return samples;
  }
}
