package dev.tactus.cli.config;

import dev.tactus.sidecar.core.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * A file as it was just before it was read, so that no later change is missed.
 *
 * @param digest of its contents, which may stay the same under a new stamp
 */
public record FileVersion(FileStamp stamp, String digest) {
  /** More than any reader of settings accepts. */
  private static final int MAX_BYTES = 17 << 20;

  /** It leaves a pipe unread, and a failure for the file's real reader to report. */
  static FileVersion of(Path file) {
    FileStamp stamp = FileStamp.of(file);
    if (!Files.isRegularFile(file)) {
      return new FileVersion(stamp, "");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new FileVersion(stamp, HexFormat.of().formatHex(Sha256.of(in.readNBytes(MAX_BYTES))));
    } catch (IOException unreadable) {
      return new FileVersion(stamp, "");
    }
  }
}
