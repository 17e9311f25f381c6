package dev.tactus.cli.node;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Splits bytes at LF, and at nothing else. An empty line counts, as does a last one without LF. */
public final class LineSplitter {
  private static final int READ_BYTES = 1 << 16;

  /** Takes a line, in an array that is then reused. Returns whether to go on. */
  public interface Sink {
    boolean accept(byte[] bytes, int offset, int length);
  }

  private LineSplitter() {}

  /**
   * Gives each line to the sink as soon as it is whole.
   *
   * @throws IllegalArgumentException as soon as a line passes the limit
   */
  public static void split(InputStream in, int limit, Sink sink) throws IOException {
    byte[] buffer = new byte[READ_BYTES];
    int filled = 0;
    long line = 1;
    for (int read;
        (read = in.read(buffer, filled, Math.min(READ_BYTES, buffer.length - filled))) >= 0; ) {
      int start = 0;
      for (int i = filled; i < filled + read; i++) {
        if (buffer[i] == '\n') {
          checkLength(line++, i - start, limit);
          if (!sink.accept(buffer, start, i - start)) {
            return;
          }
          start = i + 1;
        }
      }
      filled += read - start;
      checkLength(line, filled, limit);
      if (start > 0) {
        System.arraycopy(buffer, start, buffer, 0, filled);
      } else if (filled == buffer.length) {
        buffer = Arrays.copyOf(buffer, (int) Math.min(2L * filled, limit + 1L));
      }
    }
    if (filled > 0) {
      sink.accept(buffer, 0, filled);
    }
  }

  private static void checkLength(long line, int length, int limit) {
    if (length > limit) {
      throw new IllegalArgumentException(
          "line " + line + " is larger than the limit of " + limit + " bytes for a message");
    }
  }
}
