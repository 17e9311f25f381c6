package dev.tactus.cli.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the {@code TACTUS_*} variables. An empty one counts as unset. */
final class EnvironmentReader {
  private static final Logger LOG = LoggerFactory.getLogger(EnvironmentReader.class);

  static final String CONFIG = "TACTUS_CONFIG";

  private static final String PREFIX = "TACTUS_";

  private EnvironmentReader() {}

  static ConfigLayer read(Map<String, String> environment, ConfigKeys keys) {
    List<String> known = new ArrayList<>(keys.names());
    known.addAll(List.of(ConfigKeys.PEERS, ConfigKeys.LINKS, ConfigKeys.TOKEN));
    Map<String, String> given = new TreeMap<>(environment);
    given.remove(CONFIG);
    given
        .entrySet()
        .removeIf(each -> !each.getKey().startsWith(PREFIX) || each.getValue().isBlank());
    // All warnings come before a bad value can end the start.
    given.keySet().forEach(name -> warnIfUnknown(name, known));
    ConfigLayer layer = new ConfigLayer();
    given.forEach(
        (name, value) ->
            ConfigKeys.find(name.substring(PREFIX.length()), known)
                .ifPresent(key -> add(layer, key, name, value.strip())));
    if (layer.values.containsKey(ConfigKeys.TOKEN)
        && layer.values.containsKey(ConfigKeys.TOKEN_FILE)) {
      throw new IllegalArgumentException("set TACTUS_TOKEN or TACTUS_TOKEN_FILE, but not both");
    }
    return layer;
  }

  /** It is no error, since Kubernetes sets such variables for any Service named tactus. */
  private static void warnIfUnknown(String name, List<String> known) {
    String given = name.substring(PREFIX.length());
    if (ConfigKeys.find(given, known).isEmpty()) {
      String nearest = ConfigKeys.nearest(given, known).replace('-', '_').toUpperCase(Locale.ROOT);
      LOG.warn("Ignoring the unknown variable {}; did you mean {}?", name, PREFIX + nearest);
    }
  }

  private static void add(ConfigLayer layer, String key, String name, String value) {
    if (key.equals(ConfigKeys.PEERS)) {
      for (String peer : value.split("[,\n]", -1)) {
        if (!peer.isBlank()) {
          layer.addPeer(peer.strip(), name);
        }
      }
    } else if (key.equals(ConfigKeys.LINKS)) {
      // A link's own options are joined by commas.
      for (String link : value.split("[;\n]", -1)) {
        if (!link.isBlank()) {
          layer.addLink(link.strip(), name);
        }
      }
    } else {
      layer.values.put(key, new ConfigValue(key, value, name));
    }
  }
}
