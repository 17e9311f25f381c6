package dev.tactus.faults.trace;

import dev.tactus.faults.internal.TextFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** Tells which kind of trace a file holds, and reads it. Internal. */
public final class TraceFile {
  private static final int LIMIT_MIB = 64;

  private TraceFile() {}

  /** Returns the samples in the order of sending, the first at time 0. */
  public static List<Sample> read(Path file) throws IOException {
    String text = TextFile.read(file, LIMIT_MIB);
    try {
      List<Line> lines = Line.all(text);
      if (lines.isEmpty()) {
        throw new IllegalArgumentException("is empty");
      }
      if (UnixPing.wrote(lines)) {
        return UnixPing.read(lines);
      }
      return WindowsPing.wrote(lines) ? WindowsPing.read(lines) : TableTrace.read(lines);
    } catch (IllegalArgumentException wrong) {
      throw new IllegalArgumentException(file + ": " + wrong.getMessage(), wrong);
    }
  }
}
