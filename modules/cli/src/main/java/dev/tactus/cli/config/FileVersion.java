package dev.tactus.cli.config;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/**
 * A file as it was just before it was read, so that no later change is missed.
 *
 * @param digest of its contents, which may stay the same under a new stamp
 */
public record FileVersion(FileStamp stamp, String digest, boolean isEmpty) {
  /** More than any reader of settings accepts. */
  private static final int MAX_BYTES = 65 << 20;

  private static final int CHUNK_BYTES = 1 << 16;

  /** It leaves a pipe unread, and a failure for the file's real reader to report. */
  static FileVersion of(Path file) {
    FileStamp stamp = FileStamp.of(file);
    if (!Files.isRegularFile(file)) {
      return new FileVersion(stamp, "", false);
    }
    try (InputStream in = Files.newInputStream(file)) {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      byte[] chunk = new byte[CHUNK_BYTES];
      int total = 0;
      for (int read; total < MAX_BYTES && (read = in.read(chunk)) >= 0; total += read) {
        digest.update(chunk, 0, read);
      }
      return new FileVersion(stamp, HexFormat.of().formatHex(digest.digest()), total == 0);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("this JDK has no SHA-256", e);
    } catch (IOException unreadable) {
      return new FileVersion(stamp, "", false);
    }
  }
}
