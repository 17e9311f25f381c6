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
  private final long startNs = System.nanoTime();

  /** Opens the file, or makes it, and writes the start of a run. */
  public HistoryWriter(Path file, HistoryEvent.Start start) throws IOException {
    this.file = file;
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
    String line = (continued ? "\n" : "") + HistoryEventJson.write(0, start) + "\n";
    out.write(line.getBytes(StandardCharsets.UTF_8));
  }

  /** Appends an event, with the time since the start. */
  public synchronized void write(HistoryEvent event) {
    double timeMs = Math.floorDiv(System.nanoTime() - startNs, 10_000) / 100.0;
    try {
      out.write((HistoryEventJson.write(timeMs, event) + "\n").getBytes(StandardCharsets.UTF_8));
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot write " + file + ": " + failure.getMessage(), failure);
    }
  }

  @Override
  public synchronized void close() throws IOException {
    out.close();
  }
}
