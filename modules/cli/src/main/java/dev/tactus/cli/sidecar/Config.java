package dev.tactus.cli.sidecar;

import dev.tactus.sidecar.core.Credentials;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParseResult;

/**
 * All settings, checked: the file, under the variables, under the flags.
 *
 * @param written each value that was given, by its key
 */
record Config(SidecarOptions options, Credentials credentials, Map<String, String> written) {
  /** Where settings come from. It is read again for each reload. */
  record Sources(@Nullable Path file, Map<String, String> environment, ParseResult flags) {
    Layer read() throws IOException {
      Keys keys = new Keys(new SidecarOptions());
      String named = environment.getOrDefault(Variables.CONFIG, "");
      Path path = file != null || named.isBlank() ? file : Path.of(named);
      Layer all = path == null ? new Layer() : ConfigFile.read(path, keys);
      all.overlay(Variables.read(environment, keys));
      all.overlay(flagLayer(keys));
      return all;
    }

    private Layer flagLayer(Keys keys) {
      Layer layer = new Layer();
      for (OptionSpec flag : flags.matchedOptions()) {
        String key = flag.longestName().substring("--".length());
        if (key.equals("peer")) {
          flag.originalStringValues().forEach(peer -> layer.addPeer(peer, ""));
        } else if (keys.names().contains(key)) {
          Object value = flag.getValue();
          layer.values.put(key, new Setting(key, String.valueOf(value), ""));
        }
      }
      return layer;
    }
  }

  static Config load(Sources sources) throws IOException {
    Layer all = sources.read();
    SidecarOptions options = new SidecarOptions();
    Keys keys = new Keys(options);
    Map<String, String> written = new TreeMap<>();
    for (Setting setting : all.values.values()) {
      checkAlone(setting);
      keys.set(setting);
      written.put(setting.key(), setting.value());
    }
    if (options.node.name == null) {
      throw new IllegalArgumentException(
          "give this node a name, with --name, TACTUS_NAME or 'name' in the config file");
    }
    // One list of peers can then serve a whole cluster.
    all.peers.remove(options.node.name);
    for (Setting peer : all.peers.values()) {
      SidecarOptions alone = probe();
      alone.node.peers = List.of(peer.value());
      peer.blame(alone::builder);
      options.node.peers.add(peer.value());
    }
    all.channels.forEach(
        (name, settings) -> options.channels.put(name, Channels.options(settings, options.node)));
    options.builder().check();
    Credentials credentials = Secrets.read(options);
    options.settings().check(credentials);
    return new Config(options, credentials, written);
  }

  /** Returns the keys whose values differ. */
  Set<String> changedSince(Config earlier) {
    Set<String> keys = new TreeSet<>(written.keySet());
    keys.addAll(earlier.written.keySet());
    keys.removeIf(key -> written.getOrDefault(key, "").equals(earlier.written.get(key)));
    return keys;
  }

  /** Uses one value among defaults, so that a complaint can only be about that one. */
  private static void checkAlone(Setting setting) {
    SidecarOptions alone = probe();
    new Keys(alone).set(setting);
    setting.blame(
        () ->
            List.of(
                alone.builder(),
                alone.settings(),
                alone.logging(),
                Optional.ofNullable(alone.store())));
  }

  private static SidecarOptions probe() {
    SidecarOptions options = new SidecarOptions();
    options.node.name = "probe";
    return options;
  }
}
