package dev.tactus.store.internal.disk;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the native library that SQLite's driver has unpacked into the temporary folder. The
 * driver does so only at a clean exit, so each crash would leave a megabyte. Linux keeps a loaded
 * library mapped after its file is deleted, and lists the files that a process has mapped.
 *
 * <p>Threads: any may call it, and the first does the work.
 */
final class SqliteLibrary {
  private static final Logger LOG = LoggerFactory.getLogger(SqliteLibrary.class);
  private static final Path MAPPINGS = Path.of("/proc/self/maps");

  /** The driver's copies have a UUID in their names, and a library that the user installed not. */
  private static final Pattern UNPACKED =
      Pattern.compile("(?m) (/.*/sqlite-[\\w.]+-[0-9a-f-]{36}-libsqlitejdbc\\.so)$");

  private static final AtomicBoolean DELETED = new AtomicBoolean();

  private SqliteLibrary() {}

  /** The library must be loaded. */
  static void deleteUnpackedCopy() {
    if (DELETED.getAndSet(true) || !Files.isReadable(MAPPINGS)) {
      return;
    }
    try {
      Matcher copy =
          UNPACKED.matcher(new String(Files.readAllBytes(MAPPINGS), StandardCharsets.UTF_8));
      while (copy.find()) {
        Files.deleteIfExists(Path.of(copy.group(1)));
        Files.deleteIfExists(Path.of(copy.group(1) + ".lck"));
      }
    } catch (IOException | InvalidPathException e) {
      LOG.debug("SQLite's library stays in the temporary folder until the process exits", e);
    }
  }
}
