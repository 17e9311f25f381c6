package dev.tactus.internal.input;

import dev.tactus.protocol.Endpoint;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The text form of keys. No error quotes the text, since a line may be nearly a secret. */
public final class KeyFile {
  private static final int MAX_KIB = 64;
  private static final Pattern HEX = Pattern.compile("\\p{XDigit}{64}");
  private static final Pattern BASE64 = Pattern.compile("[A-Za-z0-9+/_-]{43}=?");

  /** Byte-order marks, which also turn up inside files that were joined, and unseen spaces. */
  private static final Pattern INVISIBLE = Pattern.compile("[\\h\\x{FEFF}\\x{200B}\\x1A]");

  private KeyFile() {}

  public static List<byte[]> read(Path file) {
    String what = "the key file " + file;
    return parse(what, readText(what, file, MAX_KIB));
  }

  /** Reads the one private key of an identity. */
  public static byte[] readIdentity(Path file) {
    String what = "the identity file " + file;
    return parseIdentity(what, readText(what, file, MAX_KIB));
  }

  public static byte[] parseIdentity(String what, String text) {
    List<byte[]> keys = parseAll(what, text, "keygen --identity");
    if (keys.size() != 1) {
      throw new IllegalArgumentException(what + " holds " + keys.size() + " keys; it needs one");
    }
    return keys.get(0);
  }

  /** Reads a file of keys in UTF-8 or UTF-16. */
  static String readText(String what, Path file, int maxKib) {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes((maxKib << 10) + 1);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read " + what + ": " + describe(e), e);
    }
    if (bytes.length > maxKib << 10) {
      throw new IllegalArgumentException(
          what + " is over " + maxKib + " KiB, so it is no key file");
    }
    return new String(bytes, charset(bytes));
  }

  public static List<byte[]> parse(String what, String text) {
    List<byte[]> keys = parseAll(what, text, "keygen");
    if (keys.isEmpty() || keys.size() > 2) {
      throw new IllegalArgumentException(
          what + " holds " + keys.size() + " keys; it needs one, or two during rotation");
    }
    return keys;
  }

  private static List<byte[]> parseAll(String what, String text, String command) {
    List<byte[]> keys = new ArrayList<>();
    List<String> lines = text.lines().toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = INVISIBLE.matcher(lines.get(i)).replaceAll("").replaceFirst("#.*", "");
      if (line.isEmpty()) {
        continue;
      }
      byte[] key = decode(line.replaceFirst("^([\"'])(.*)\\1$", "$2"));
      if (key == null) {
        throw new IllegalArgumentException(
            ("line %d of %s is not a key, which is %d bytes as 44 characters of Base64 or 64 of"
                    + " hexadecimal; 'tactus %s' makes one, and a comment starts with #")
                .formatted(i + 1, what, Endpoint.KEY_BYTES, command));
      }
      keys.add(key);
    }
    return keys;
  }

  public static void write(Path file, List<byte[]> keys) {
    StringBuilder text = new StringBuilder();
    keys.forEach(key -> text.append(Base64.getEncoder().encodeToString(key)).append('\n'));
    ByteBuffer bytes = StandardCharsets.US_ASCII.encode(text.toString());
    try (FileChannel out = createPrivately(file)) {
      try {
        while (bytes.hasRemaining()) {
          out.write(bytes);
        }
        out.force(true);
      } catch (IOException e) {
        Files.deleteIfExists(file);
        throw e;
      }
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write the key file " + file + ": " + describe(e), e);
    }
  }

  private static FileChannel createPrivately(Path file) throws IOException {
    Set<StandardOpenOption> fresh = Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    if (!file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      return FileChannel.open(file, fresh);
    }
    return FileChannel.open(
        file,
        fresh,
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
  }

  /** Returns the key that a word is, in Base64 or hexadecimal, if it is one. */
  public static byte @Nullable [] decode(String word) {
    if (HEX.matcher(word).matches()) {
      return HexFormat.of().parseHex(word);
    }
    if (BASE64.matcher(word).matches()) {
      return Base64.getDecoder().decode(word.replace('-', '+').replace('_', '/'));
    }
    return null;
  }

  /** A key is ASCII, so in UTF-16 every other byte is zero, with or without a byte-order mark. */
  private static Charset charset(byte[] bytes) {
    int mark = bytes.length < 2 ? 0 : ByteBuffer.wrap(bytes).getChar();
    if (mark == 0xFEFF || mark == 0xFFFE) {
      return StandardCharsets.UTF_16;
    }
    int[] zeros = new int[2];
    for (int i = 0; i < bytes.length; i++) {
      zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
    }
    if (zeros[0] + zeros[1] < Endpoint.KEY_BYTES) {
      return StandardCharsets.UTF_8;
    }
    return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
  }

  private static String describe(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file or folder";
    }
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof FileAlreadyExistsException) {
      return "it exists, and a key is never overwritten";
    }
    return String.valueOf(e instanceof FileSystemException at ? at.getReason() : e.getMessage());
  }
}
