package dev.tactus.cli.config;

import java.util.function.Supplier;

/**
 * A value as the user wrote it.
 *
 * @param origin where, such as {@code sidecar.yaml:7} or {@code TACTUS_BIND}; empty for a flag
 */
record ConfigValue(String key, String value, String origin) {
  /** Runs code that uses this value, and prefixes its origin to any error message. */
  <T> T withOrigin(Supplier<T> use) {
    try {
      return use.get();
    } catch (IllegalArgumentException e) {
      if (origin.isEmpty()) {
        throw e;
      }
      String message = String.valueOf(e.getMessage()).replace("--" + key + " ", key + " ");
      throw new IllegalArgumentException(origin + ": " + message, e);
    }
  }

  boolean asBoolean() {
    return withOrigin(
        () ->
            switch (ConfigKeys.normalize(value)) {
              case "true", "yes", "on", "1" -> true;
              case "false", "no", "off", "0" -> false;
              default ->
                  throw new IllegalArgumentException(
                      key + " must be true or false, but is '" + value + "'");
            });
  }
}
