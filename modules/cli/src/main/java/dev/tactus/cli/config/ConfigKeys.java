package dev.tactus.cli.config;

import dev.tactus.faults.internal.UserPaths;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/**
 * The names of the settings, which are the flags of {@link SidecarOptions} without their dashes.
 */
final class ConfigKeys {
  static final String PEERS = "peers";
  static final String LINKS = "links";
  static final String FAULTS = "faults";
  static final String MQTT_TOPICS = "mqtt-topics";
  static final String TOKEN = "token";
  static final String TOKEN_FILE = "token-file";

  private static final Set<String> OFF_BY_DEFAULT = Set.of("mqtt", "budget", FAULTS);
  private static final Set<String> OFF =
      Set.of("off", "no", "false", "none", "disabled", "null", "~");

  private final Map<String, OptionSpec> flags = new LinkedHashMap<>();
  private final SidecarOptions options;

  /** Gives access by name to these options. */
  ConfigKeys(SidecarOptions options) {
    this.options = options;
    for (OptionSpec flag : CommandSpec.forAnnotatedObject(options).options()) {
      if (!flag.isMultiValue()) {
        flags.put(flag.longestName().substring("--".length()), flag);
      }
    }
  }

  /** Returns the keys that take one value. */
  Set<String> names() {
    return flags.keySet();
  }

  boolean isPath(String key) {
    return flags.containsKey(key) && flags.get(key).type() == Path.class;
  }

  /** Says whether a value such as {@code mqtt: off} asks for what leaving the key out gives. */
  static boolean switchesOff(ConfigValue setting) {
    return OFF_BY_DEFAULT.contains(setting.key()) && OFF.contains(normalize(setting.value()));
  }

  void set(ConfigValue setting) {
    if (setting.key().equals(TOKEN)) {
      options.token = setting.value();
      return;
    }
    OptionSpec flag = Objects.requireNonNull(flags.get(setting.key()));
    if (flag.type() == boolean.class) {
      flag.setValue(setting.asBoolean());
    } else if (flag.type() == Path.class) {
      flag.setValue(setting.withOrigin(() -> UserPaths.of(setting.value())));
    } else {
      flag.setValue(setting.value());
    }
  }

  /** Finds a key however its words are joined: key-file, key_file, keyFile or KEY_FILE. */
  static Optional<String> find(String given, Collection<String> known) {
    return known.stream().filter(key -> normalize(key).equals(normalize(given))).findFirst();
  }

  static String nearest(String given, Collection<String> known) {
    String normalized = normalize(given);
    return Collections.min(
        known,
        Comparator.comparing((String key) -> !isSimilar(normalize(key), normalized))
            .thenComparing(key -> !normalize(key).startsWith(normalized))
            .thenComparing(key -> editDistance(normalize(key), normalized)));
  }

  static String normalize(String text) {
    return text.replaceAll("[-_\\h]", "").toLowerCase(Locale.ROOT);
  }

  /** A typo of a letter or two, or a part of the name, is likelier than any other mistake. */
  private static boolean isSimilar(String key, String given) {
    return editDistance(key, given) <= 2 || key.contains(given) || given.contains(key);
  }

  /** Levenshtein's distance. */
  private static int editDistance(String from, String to) {
    int[] row = new int[to.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int replaced = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }
}
