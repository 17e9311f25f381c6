package dev.tactus.chaos.history;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.tactus.faults.internal.TextFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads a history line by line. A line that a crash cut off may end a run, and only that. */
public final class HistoryReader {
  private static final ObjectReader JSON =
      new ObjectMapper().reader().with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private final Path file;
  private HistoryEvent.@Nullable Start run;
  private long line;
  private long truncatedLine;

  /** Takes the events in order. */
  public interface Visitor {
    /**
     * Takes one event, with its run and the time on that run's own clock.
     *
     * @throws IllegalArgumentException to refuse the line, whose place is then added to the message
     */
    void visit(HistoryEvent.Start run, double timeMs, HistoryEvent event);
  }

  private HistoryReader(Path file) {
    this.file = file;
  }

  /** Reads the whole file. */
  public static void read(Path file, Visitor visitor) throws IOException {
    new HistoryReader(file).read(visitor, true);
  }

  /** Reads only as far as the start of the first run. */
  public static HistoryEvent.Start firstStart(Path file) throws IOException {
    HistoryReader reader = new HistoryReader(file);
    reader.read((run, timeMs, event) -> {}, false);
    return Objects.requireNonNull(reader.run);
  }

  private void read(Visitor visitor, boolean toEnd) throws IOException {
    try (BufferedReader text = TextFile.open(file)) {
      for (String next = text.readLine();
          next != null && (toEnd || run == null);
          next = text.readLine()) {
        line++;
        try {
          readLine(next.strip(), visitor);
        } catch (IllegalArgumentException wrong) {
          throw new IllegalArgumentException(
              file + ": line " + line + ": " + wrong.getMessage(), wrong);
        }
      }
    }
    if (run == null) {
      throw new IllegalArgumentException(file + ": holds no history");
    }
  }

  private void readLine(String text, Visitor visitor) {
    if (text.isEmpty()) {
      return;
    }
    JsonNode json;
    try {
      json = JSON.readTree(text);
    } catch (JsonProcessingException malformed) {
      if (truncatedLine != 0 || !text.startsWith("{") || text.endsWith("}")) {
        throw notJson();
      }
      truncatedLine = line;
      return;
    }
    HistoryEventDecoder decoder = new HistoryEventDecoder(json, run == null ? 1 : run.format());
    HistoryEvent event = decoder.event();
    if (event instanceof HistoryEvent.Start start) {
      run = start;
      truncatedLine = 0;
    } else if (truncatedLine != 0) {
      throw notJson();
    }
    if (run == null) {
      throw new IllegalArgumentException("a history must begin with a 'start' event");
    }
    visitor.visit(run, decoder.timeMs(), event);
  }

  private IllegalArgumentException notJson() {
    line = truncatedLine != 0 ? truncatedLine : line;
    return new IllegalArgumentException("is not JSON; a history has one JSON object on each line");
  }
}
