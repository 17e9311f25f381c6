package dev.tactus.faults.measurements;

import dev.tactus.faults.internal.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Detects whether a file holds ping output or a table, and reads its samples. */
public final class MeasurementReader {
  private static final int LIMIT_MIB = 64;

  private MeasurementReader() {}

  /** Returns the samples in the order of sending, the first at time 0. */
  public static List<RttSample> read(Path file) throws IOException {
    String text = TextFile.read(file, LIMIT_MIB);
    try {
      List<SourceLine> lines = SourceLine.all(text);
      if (lines.isEmpty()) {
        throw new IllegalArgumentException("is empty");
      }
      if (UnixPingReader.recognizes(lines)) {
        return UnixPingReader.read(lines);
      }
      return WindowsPingReader.recognizes(lines)
          ? WindowsPingReader.read(lines)
          : RttTableReader.read(lines);
    } catch (IllegalArgumentException wrong) {
      throw new IllegalArgumentException(file + ": " + wrong.getMessage(), wrong);
    }
  }
}
