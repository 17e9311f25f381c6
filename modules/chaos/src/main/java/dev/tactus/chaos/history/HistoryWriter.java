package dev.tactus.chaos.history;

import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Appends one run to a history. Each event is with the kernel when {@link #write} returns, so a
 * {@code kill -9} loses none.
 *
 * <p>Threads: any thread may write. This object's lock keeps the lines whole and in order of time.
 */
public final class HistoryWriter implements AutoCloseable {
  private final Path file;
  // Unlike a channel, this stream is not closed by an interrupt.
  private final FileOutputStream out;
  private final double startMs;

  /**
   * Opens the file, or makes it, and writes the start of a run. If that has a shared clock, it must
   * be {@link #clockMs}.
   */
  public HistoryWriter(Path file, HistoryEvent.Start start) throws IOException {
    this.file = file;
    startMs = start.clock() == null ? clockMs() : start.clock().startMs();
    boolean continued = file.toFile().length() > 0;
    if (continued && Files.isRegularFile(file)) {
      // Refuses to append to a file that is no history.
      HistoryReader.firstStart(file);
    }
    try {
      out = new FileOutputStream(file.toFile(), true);
    } catch (FileNotFoundException unwritable) {
      throw new IllegalArgumentException(
          "cannot write the history " + unwritable.getMessage(), unwritable);
    }
    // The last run may have died in the middle of a line.
    String line = (continued ? "\n" : "") + HistoryEventEncoder.line(0, start);
    out.write(line.getBytes(StandardCharsets.UTF_8));
  }

  /** Reads the monotonic clock, which is the same for all processes of one host. */
  public static double clockMs() {
    return Math.floorDiv(System.nanoTime(), 10_000) / 100.0;
  }

  /** Appends an event, with the time since the start. */
  public synchronized void write(HistoryEvent event) {
    double timeMs = Math.rint((clockMs() - startMs) * 100) / 100;
    try {
      out.write(HistoryEventEncoder.line(timeMs, event).getBytes(StandardCharsets.UTF_8));
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot write " + file + ": " + failure.getMessage(), failure);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    out.close();
  }
}
