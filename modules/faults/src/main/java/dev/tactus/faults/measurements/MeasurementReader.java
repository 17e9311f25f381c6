package dev.tactus.faults.measurements;

import dev.tactus.faults.internal.TextFile;
import dev.tactus.faults.measurements.core.ProbeLog;
import dev.tactus.faults.measurements.core.SavedProbes;
import dev.tactus.faults.measurements.core.SourceLine;
import dev.tactus.faults.measurements.table.RttTableReader;
import dev.tactus.faults.measurements.tools.FpingReader;
import dev.tactus.faults.measurements.tools.IrttReader;
import dev.tactus.faults.measurements.tools.JsonProbeReader;
import dev.tactus.faults.measurements.tools.MtrReader;
import dev.tactus.faults.measurements.tools.UnixPingReader;
import dev.tactus.faults.measurements.tools.UnusableOutput;
import dev.tactus.faults.measurements.tools.WindowsPingReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recognises a file's format by its content, and reads its probes.
 *
 * <p>All readers are strict in the same way. A line is understood, or named in the result as
 * skipped, or refused. The counts agree with the tool's own summary, where there is one.
 */
public final class MeasurementReader {
  private static final int LIMIT_MIB = 64;
  private static final int MAX_LINE_LENGTH = 4_096;
  private static final int SNIFFED_LINES = 200;
  private static final int SNIFFED_CHARS = 64 << 10;
  private static final Pattern JSON_START =
      Pattern.compile("(?m)^[ \\t]*+(?:\\[\\s*+)?\\{\\s*+(?:[\"}/]|\\z)");

  private MeasurementReader() {}

  /** Reads a file's text, in whichever encoding it was saved. */
  public static String text(Path file) throws IOException {
    return TextFile.read(file, LIMIT_MIB, CodePages::guess);
  }

  /** Returns the probes in a file's text: those to the given host, or else to its only one. */
  public static SavedProbes read(Path file, String text, @Nullable String host) {
    try {
      ProbeLog log = new ProbeLog();
      Matcher json = JSON_START.matcher(text).region(0, Math.min(text.length(), SNIFFED_CHARS));
      String format =
          json.find() ? readJson(text, json.start(), log) : readLines(SourceLine.all(text), log);
      return log.result(format, host);
    } catch (IllegalArgumentException wrong) {
      throw new IllegalArgumentException(file + ": " + wrong.getMessage(), wrong);
    }
  }

  private static String readJson(String text, int start, ProbeLog log) {
    try {
      // A named module does not read the class path, where Jackson may be.
      Module jackson = Class.forName("com.fasterxml.jackson.databind.ObjectMapper").getModule();
      MeasurementReader.class.getModule().addReads(jackson);
    } catch (ClassNotFoundException absent) {
      throw new IllegalArgumentException(
          "is JSON, which needs com.fasterxml.jackson.core:jackson-databind among the application's"
              + " dependencies; on the module path, also require its module",
          absent);
    }
    return JsonProbeReader.read(text, start, log);
  }

  /** Returns the name of the format. */
  private static String readLines(List<SourceLine> lines, ProbeLog log) {
    if (lines.isEmpty()) {
      throw new IllegalArgumentException("is empty");
    }
    for (SourceLine line : lines) {
      if (line.text().length() > MAX_LINE_LENGTH && !FpingReader.listsRoundTrips(line)) {
        throw line.error("is longer than the limit of 4,096 characters");
      }
    }
    List<SourceLine> sample = bothEnds(lines);
    if (FpingReader.recognizes(sample)) {
      return FpingReader.read(lines, log);
    }
    if (IrttReader.recognizes(sample)) {
      return IrttReader.read(lines, log);
    }
    if (MtrReader.recognizes(sample)) {
      return MtrReader.read(lines, log);
    }
    if (RttTableReader.recognizes(lines)) {
      return RttTableReader.read(lines, log);
    }
    if (UnixPingReader.recognizes(sample)) {
      return UnixPingReader.read(lines, log);
    }
    if (WindowsPingReader.recognizes(sample)) {
      return WindowsPingReader.read(lines, log);
    }
    UnusableOutput.refuse(sample);
    return RttTableReader.read(lines, log);
  }

  /** Leaves out comments, since one above a table may quote the tool that measured it. */
  private static List<SourceLine> bothEnds(List<SourceLine> lines) {
    return Stream.concat(
            lines.stream().limit(SNIFFED_LINES),
            lines.stream().skip(Math.max(SNIFFED_LINES, lines.size() - SNIFFED_LINES)))
        .filter(line -> !line.text().startsWith("#"))
        .toList();
  }
}
