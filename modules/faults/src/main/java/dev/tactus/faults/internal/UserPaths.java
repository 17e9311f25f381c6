package dev.tactus.faults.internal;

import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a path that no shell has expanded: in a file, in a variable, or after an equals sign. */
public final class UserPaths {
  private UserPaths() {}

  /** Resolves a path from the working directory. */
  public static Path of(String text) {
    return resolve(Path.of(""), text);
  }

  /**
   * Resolves a path from a folder, with {@code ~/} for the home directory. A file that exists under
   * a folder really named {@code ~} comes first, since release 0.1.0 may have made a store there.
   */
  public static Path resolve(Path folder, String text) {
    Path literal = folder.resolve(text);
    if (!text.startsWith("~/") || Files.exists(literal)) {
      return literal;
    }
    String home = System.getenv().getOrDefault("HOME", "");
    Path expanded =
        Path.of(home.isEmpty() ? System.getProperty("user.home") : home, text.substring(2));
    if (!expanded.isAbsolute()) {
      throw new IllegalArgumentException(
          "'" + text + "' needs a home directory, and this user has none; write the whole path");
    }
    return expanded;
  }
}
