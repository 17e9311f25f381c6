package dev.tactus.cli.sidecar;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the {@code TACTUS_*} variables. An empty one counts as unset. */
final class Variables {
  private static final Logger LOG = LoggerFactory.getLogger(Variables.class);

  static final String CONFIG = "TACTUS_CONFIG";

  private static final String PREFIX = "TACTUS_";

  private Variables() {}

  static Layer read(Map<String, String> environment, Keys keys) {
    List<String> known = new ArrayList<>(keys.names());
    known.addAll(List.of(Keys.PEERS, Keys.TOKEN));
    Layer layer = new Layer();
    new TreeMap<>(environment)
        .forEach(
            (name, value) -> {
              if (name.startsWith(PREFIX) && !name.equals(CONFIG) && !value.isBlank()) {
                add(layer, name, value.strip(), known);
              }
            });
    if (layer.values.containsKey(Keys.TOKEN) && layer.values.containsKey(Keys.TOKEN_FILE)) {
      throw new IllegalArgumentException("set TACTUS_TOKEN or TACTUS_TOKEN_FILE, but not both");
    }
    return layer;
  }

  private static void add(Layer layer, String name, String value, List<String> known) {
    String written = name.substring(PREFIX.length());
    String key = Keys.find(written, known).orElse(null);
    if (key == null) {
      // No error, since Kubernetes sets such variables for any Service named tactus.
      String nearest = Keys.nearest(written, known).replace('-', '_').toUpperCase(Locale.ROOT);
      LOG.warn("Ignoring the unknown variable {}; did you mean {}?", name, PREFIX + nearest);
    } else if (key.equals(Keys.PEERS)) {
      for (String peer : value.split("[,\n]", -1)) {
        if (!peer.isBlank()) {
          layer.addPeer(peer.strip(), name);
        }
      }
    } else {
      layer.values.put(key, new Setting(key, value, name));
    }
  }
}
