package dev.tactus.faults.internal;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;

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
    return read(file, limitMib, bytes -> StandardCharsets.UTF_8);
  }

  /** The same, but lets the caller choose the code page of a file that is not valid UTF-8. */
  public static String read(Path file, int limitMib, Function<byte[], Charset> codePage)
      throws IOException {
    byte[] bytes = bytes(file, limitMib);
    Charset charset =
        bytes.length < 2 ? StandardCharsets.UTF_8 : charset(bytes[0] & 0xFF, bytes[1] & 0xFF);
    String text = new String(bytes, charset);
    if (text.length() > limitMib << 20) {
      throw tooLarge(file, limitMib);
    }
    int nul = text.indexOf('\0');
    if (nul >= 0) {
      throw new IllegalArgumentException(
          "%s: is not text, since line %s holds a NUL; save it as UTF-8 text or CSV"
              .formatted(file, text.substring(0, nul + 1).lines().count()));
    }
    if (text.startsWith("\uFEFF")) {
      return text.substring(1);
    }
    boolean malformed = charset.equals(StandardCharsets.UTF_8) && text.contains("\uFFFD");
    return malformed ? new String(bytes, codePage.apply(bytes)) : text;
  }

  /** Reads enough for so many characters of UTF-16, and unpacks gzip. */
  private static byte[] bytes(Path file, int limitMib) throws IOException {
    int limit = limitMib << 21;
    byte[] bytes;
    try (InputStream in = stream(file)) {
      if (Files.size(file) > limit) {
        throw tooLarge(file, limitMib);
      }
      bytes = in.readNBytes(limit + 1);
    } catch (IOException failure) {
      throw new IOException(file + ": " + failure.getMessage(), failure);
    }
    if (bytes.length > 2 && bytes[0] == 0x1F && bytes[1] == (byte) 0x8B) {
      try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(bytes))) {
        bytes = in.readNBytes(limit + 1);
      } catch (IOException damaged) {
        throw new IllegalArgumentException(file + ": is gzip, but damaged or cut off", damaged);
      }
    }
    if (bytes.length > limit) {
      throw tooLarge(file, limitMib);
    }
    return bytes;
  }

  private static IllegalArgumentException tooLarge(Path file, int limitMib) {
    return new IllegalArgumentException(
        file + ": is larger than the limit of " + limitMib + " MiB");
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
