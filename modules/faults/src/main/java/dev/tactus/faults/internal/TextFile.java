package dev.tactus.faults.internal;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Opens users' text files: UTF-8 or UTF-16, with or without a byte-order mark. Internal. */
public final class TextFile {
  private TextFile() {}

  /**
   * Opens a file past its byte-order mark. Malformed bytes read as U+FFFD.
   *
   * @throws IllegalArgumentException if it is missing, forbidden or a folder
   */
  public static BufferedReader open(Path file) throws IOException {
    InputStream bytes = new BufferedInputStream(stream(file), 1 << 16);
    try {
      bytes.mark(2);
      Charset charset = charset(bytes.read(), bytes.read());
      bytes.reset();
      BufferedReader text = new BufferedReader(new InputStreamReader(bytes, charset), 1 << 16);
      text.mark(1);
      if (text.read() != '\uFEFF') {
        text.reset();
      }
      return text;
    } catch (IOException failure) {
      bytes.close();
      throw new IOException(file + ": " + failure.getMessage(), failure);
    }
  }

  /** Reads a whole file, and refuses one of more than so many MiB of characters. */
  public static String read(Path file, int limitMib) throws IOException {
    long limit = (long) limitMib << 20;
    String tooLarge = file + ": is larger than the limit of " + limitMib + " MiB";
    try (Reader reader = open(file)) {
      if (Files.size(file) > 2 * limit) {
        throw new IllegalArgumentException(tooLarge);
      }
      StringBuilder text = new StringBuilder();
      char[] chunk = new char[1 << 16];
      for (int read = reader.read(chunk); read >= 0; read = reader.read(chunk)) {
        if (text.append(chunk, 0, read).length() > limit) {
          throw new IllegalArgumentException(tooLarge);
        }
      }
      if (text.indexOf("\0") >= 0) {
        throw new IllegalArgumentException(file + ": is not text; save it as UTF-8 text or CSV");
      }
      return text.toString();
    }
  }

  private static InputStream stream(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw new IllegalArgumentException(file + ": is a folder, not a file");
    }
    try {
      return new Unsized(Files.newInputStream(file));
    } catch (NoSuchFileException missing) {
      throw new IllegalArgumentException(file + ": no such file", missing);
    } catch (AccessDeniedException forbidden) {
      throw new IllegalArgumentException(file + ": permission denied", forbidden);
    }
  }

  private static Charset charset(int first, int second) {
    if ((first == 0xFF && second == 0xFE) || (first > 0 && second == 0)) {
      return StandardCharsets.UTF_16LE;
    }
    if ((first == 0xFE && second == 0xFF) || (first == 0 && second > 0)) {
      return StandardCharsets.UTF_16BE;
    }
    return StandardCharsets.UTF_8;
  }

  /** Never asks how much is left, which fails on a pipe such as /dev/stdin. */
  private static final class Unsized extends FilterInputStream {
    Unsized(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 0;
    }
  }
}
