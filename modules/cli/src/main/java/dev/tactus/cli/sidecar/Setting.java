package dev.tactus.cli.sidecar;

import java.util.function.Supplier;

/**
 * A value as the user wrote it.
 *
 * @param origin where, such as {@code sidecar.yaml:7} or {@code TACTUS_BIND}; empty for a flag
 */
record Setting(String key, String value, String origin) {
  /** Runs a use of this setting, and puts its origin before any complaint. */
  <T> T blame(Supplier<T> use) {
    try {
      return use.get();
    } catch (IllegalArgumentException e) {
      if (origin.isEmpty()) {
        throw e;
      }
      String complaint = String.valueOf(e.getMessage()).replace("--" + key + " ", key + " ");
      throw new IllegalArgumentException(origin + ": " + complaint, e);
    }
  }

  boolean isTrue() {
    return blame(
        () ->
            switch (Keys.plain(value)) {
              case "true", "yes", "on", "1" -> true;
              case "false", "no", "off", "0" -> false;
              default ->
                  throw new IllegalArgumentException(
                      key + " must be true or false, but is '" + value + "'");
            });
  }
}
