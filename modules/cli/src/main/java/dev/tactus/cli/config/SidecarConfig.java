package dev.tactus.cli.config;

import dev.tactus.faults.internal.UserPaths;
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
 * A sidecar's validated settings. Flags override variables, and variables override the file.
 *
 * @param rawValues each value that was given, by its key
 * @param files each file that was read, by the key that names it
 */
public record SidecarConfig(
    SidecarOptions options,
    Credentials credentials,
    Map<String, String> rawValues,
    Map<String, FileVersion> files) {
  private static final String CONFIG_FILE = "config";
  private static final List<String> FILE_KEYS =
      List.of("key-file", "identity", "trust", ConfigKeys.TOKEN_FILE, "tls-cert", "tls-key");

  /** Where settings come from. It is read again for each reload. */
  public record Sources(@Nullable Path file, Map<String, String> environment, ParseResult flags) {
    /** Returns the single-valued settings unvalidated, for a client that needs only a few. */
    public SidecarOptions uncheckedOptions() throws IOException {
      SidecarOptions options = new SidecarOptions();
      read().values.values().forEach(new ConfigKeys(options)::set);
      return options;
    }

    private @Nullable Path configFile() {
      String named = environment.getOrDefault(EnvironmentReader.CONFIG, "");
      return file != null || named.isBlank() ? file : UserPaths.of(named);
    }

    private ConfigLayer read() throws IOException {
      ConfigKeys keys = new ConfigKeys(new SidecarOptions());
      Path path = configFile();
      ConfigLayer all = path == null ? new ConfigLayer() : ConfigFileReader.read(path, keys);
      all.overlay(EnvironmentReader.read(environment, keys));
      all.overlay(flagLayer(keys));
      all.values.values().removeIf(ConfigKeys::switchesOff);
      return all;
    }

    private ConfigLayer flagLayer(ConfigKeys keys) {
      ConfigLayer layer = new ConfigLayer();
      for (OptionSpec flag : flags.matchedOptionsSet()) {
        String key = flag.longestName().substring("--".length());
        if (key.equals("peer")) {
          flag.originalStringValues().forEach(peer -> layer.addPeer(peer, ""));
        } else if (key.equals("link")) {
          flag.originalStringValues().forEach(link -> layer.addLink(link, ""));
        } else if (keys.names().contains(key)) {
          Object value = flag.getValue();
          layer.values.put(key, new ConfigValue(key, String.valueOf(value), ""));
        }
      }
      return layer;
    }
  }

  public static SidecarConfig load(Sources sources) throws IOException {
    Map<String, FileVersion> files = new TreeMap<>();
    Optional.ofNullable(sources.configFile())
        .ifPresent(file -> files.put(CONFIG_FILE, FileVersion.of(file)));
    ConfigLayer all = sources.read();
    SidecarOptions options = new SidecarOptions();
    ConfigKeys keys = new ConfigKeys(options);
    Map<String, String> rawValues = new TreeMap<>();
    for (ConfigValue setting : all.values.values()) {
      validate(setting);
      keys.set(setting);
      rawValues.put(setting.key(), setting.value());
      if (FILE_KEYS.contains(setting.key())) {
        files.put(setting.key(), FileVersion.of(UserPaths.of(setting.value())));
      }
    }
    if (options.node.name == null) {
      throw new IllegalArgumentException(
          "give this node a name, with --name, TACTUS_NAME or 'name' in the config file");
    }
    // One list of peers can then serve a whole cluster.
    all.peers.remove(options.node.name);
    for (ConfigValue peer : all.peers.values()) {
      SidecarOptions alone = defaults();
      alone.node.peers = List.of(peer.value());
      peer.withOrigin(alone::builder);
      options.node.peers.add(peer.value());
    }
    for (ConfigValue link : all.links.values()) {
      options.node.links.add(link.value());
      SidecarOptions alone = defaults();
      alone.node.links = options.node.links;
      link.withOrigin(alone::builder);
    }
    if (!all.links.isEmpty()) {
      rawValues.put(ConfigKeys.LINKS, String.join("; ", options.node.links));
    }
    all.channels.forEach(
        (name, settings) ->
            options.channels.put(name, ChannelConfig.parse(settings, options.node)));
    options.mqttTopics.addAll(all.mqttTopics);
    if (!all.mqttTopics.isEmpty()) {
      rawValues.put(ConfigKeys.MQTT_TOPICS, all.mqttTopics.toString());
    }
    options.builder().check();
    Credentials credentials = CredentialsReader.read(options);
    options.settings().check(credentials);
    return new SidecarConfig(options, credentials, rawValues, files);
  }

  /** Returns the keys whose values differ, or whose files have other contents. */
  public Set<String> changedSince(SidecarConfig earlier) {
    Set<String> keys = new TreeSet<>(rawValues.keySet());
    keys.addAll(earlier.rawValues.keySet());
    keys.removeIf(key -> rawValues.getOrDefault(key, "").equals(earlier.rawValues.get(key)));
    FILE_KEYS.stream().filter(key -> !digest(key).equals(earlier.digest(key))).forEach(keys::add);
    if (!options.node.peers().equals(earlier.options.node.peers())) {
      keys.add(ConfigKeys.PEERS);
    }
    if (!options.channels.equals(earlier.options.channels)) {
      keys.add("channels");
    }
    return keys;
  }

  /** Whether the config file had contents when it was read, and now has none. */
  public boolean isFileEmptied() {
    FileVersion file = files.get(CONFIG_FILE);
    return file != null && !file.isEmpty() && FileVersion.of(file.stamp().file()).isEmpty();
  }

  private String digest(String key) {
    return Optional.ofNullable(files.get(key)).map(FileVersion::digest).orElse("");
  }

  /**
   * Validates one value with defaults for the rest, so that an error can only be about that value.
   */
  private static void validate(ConfigValue setting) {
    SidecarOptions alone = defaults();
    new ConfigKeys(alone).set(setting);
    setting.withOrigin(
        () ->
            List.of(
                alone.builder(),
                alone.settings(),
                alone.logging(),
                Optional.ofNullable(alone.store())));
  }

  private static SidecarOptions defaults() {
    SidecarOptions options = new SidecarOptions();
    options.node.name = "probe";
    return options;
  }
}
