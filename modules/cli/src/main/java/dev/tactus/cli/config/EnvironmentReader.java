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
    ConfigLayer layer = new ConfigLayer();
    new TreeMap<>(environment)
        .forEach(
            (name, value) -> {
              if (name.startsWith(PREFIX) && !name.equals(CONFIG) && !value.isBlank()) {
                add(layer, name, value.strip(), known);
              }
            });
    if (layer.values.containsKey(ConfigKeys.TOKEN)
        && layer.values.containsKey(ConfigKeys.TOKEN_FILE)) {
      throw new IllegalArgumentException("set TACTUS_TOKEN or TACTUS_TOKEN_FILE, but not both");
    }
    return layer;
  }

  private static void add(ConfigLayer layer, String name, String value, List<String> known) {
    String given = name.substring(PREFIX.length());
    String key = ConfigKeys.find(given, known).orElse(null);
    if (key == null) {
      // No error, since Kubernetes sets such variables for any Service named tactus.
      String nearest = ConfigKeys.nearest(given, known).replace('-', '_').toUpperCase(Locale.ROOT);
      LOG.warn("Ignoring the unknown variable {}; did you mean {}?", name, PREFIX + nearest);
    } else if (key.equals(ConfigKeys.PEERS)) {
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
