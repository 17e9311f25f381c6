package dev.tactus.cli.config;

import dev.tactus.ChannelOptions;
import dev.tactus.NodeBuilder;
import dev.tactus.cli.logging.LogConfigurator;
import dev.tactus.faults.internal.Units;
import dev.tactus.internal.input.ByteSizes;
import dev.tactus.internal.input.HostPort;
import dev.tactus.sidecar.core.MqttSettings;
import dev.tactus.sidecar.core.SidecarSettings;
import dev.tactus.sidecar.topic.TopicRule;
import dev.tactus.store.Store;
import dev.tactus.store.StoreBuilder;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * A sidecar's settings. Each flag here is also a key of the config file and a variable, with no
 * further code. A wrong value gets an {@link IllegalArgumentException} when it is used.
 */
public final class SidecarOptions {
  public static final String DEFAULT_HTTP = "127.0.0.1:7480";

  @Mixin public NodeOptions node = new NodeOptions();

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Where HTTP is served. Default: ${DEFAULT-VALUE}.")
  public String http = DEFAULT_HTTP;

  @Option(names = "--mqtt", paramLabel = "HOST:PORT", description = "Serves MQTT there.")
  @Nullable String mqtt;

  @Option(
      names = "--mqtt-ack",
      paramLabel = "WHEN",
      description = "PUBACK once a message is confirmed (default), or stored.")
  String mqttAck = "confirmed";

  @Option(
      names = "--data-dir",
      paramLabel = "FOLDER",
      description = "Keeps messages there, through a crash.")
  @Nullable Path dataDir;

  @Option(
      names = "--max-store-bytes",
      paramLabel = "SIZE",
      description = "What that folder may hold. Default: 4GiB.")
  @Nullable String maxStoreBytes;

  @Option(
      names = "--max-dead-letters",
      paramLabel = "N",
      description = "Evicts the oldest beyond N. By default only expired ones are evicted.")
  @Nullable String maxDeadLetters;

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "The token that clients must present; or set TACTUS_TOKEN.")
  @Nullable Path tokenFile;

  @Option(names = "--tls-cert", paramLabel = "FILE", description = "A PEM certificate chain.")
  public @Nullable Path tlsCert;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "Its private key, in PEM.")
  @Nullable Path tlsKey;

  @Option(
      names = "--lease",
      paramLabel = "TIME",
      description = "How long an HTTP consumer has to confirm. Default: ${DEFAULT-VALUE}.")
  String lease = "30s";

  @Option(
      names = "--client-timeout",
      paramLabel = "TIME",
      description = "How long a client may stall. Default: ${DEFAULT-VALUE}.")
  String clientTimeout = "60s";

  @Option(
      names = "--drain-timeout",
      paramLabel = "TIME",
      description = "How long SIGTERM waits for open messages. Default: ${DEFAULT-VALUE}.")
  public String drainTimeout = "10s";

  @Option(
      names = "--max-connections",
      paramLabel = "N",
      description = "The limit for HTTP, and for MQTT. Default: ${DEFAULT-VALUE}.")
  String maxConnections = "4096";

  @Option(
      names = "--max-message-bytes",
      paramLabel = "SIZE",
      description = "The largest message. Default: 16MiB.")
  @Nullable String maxMessageBytes;

  @Option(
      names = "--max-peer-bytes",
      paramLabel = "SIZE",
      description = "What may be unconfirmed to or from one peer. Default: 64MiB.")
  @Nullable String maxPeerBytes;

  @Option(
      names = "--max-node-bytes",
      paramLabel = "SIZE",
      description = "The same for all peers. Default: a quarter of the heap.")
  @Nullable String maxNodeBytes;

  @Option(names = "--max-peers", paramLabel = "N", description = "Default: 10000.")
  @Nullable String maxPeers;

  @Option(names = "--max-channels", paramLabel = "N", description = "For each peer. Default: 1024.")
  @Nullable String maxChannels;

  @Option(names = "--log-format", paramLabel = "FORMAT", description = "text (default) or json.")
  String logFormat = "text";

  @Option(
      names = "--log-level",
      paramLabel = "LEVEL",
      description = "error, warn, info (default) or debug.")
  String logLevel = "info";

  /** From TACTUS_TOKEN. A flag would show it to every user of the host. */
  @Nullable String token;

  /** From the config file alone. */
  public final Map<String, ChannelOptions> channels = new LinkedHashMap<>();

  /** From the config file alone. */
  final List<TopicRule> mqttTopics = new ArrayList<>();

  public NodeBuilder builder() {
    NodeBuilder builder = node.builder();
    channels.forEach(builder::channel);
    if (maxMessageBytes != null) {
      builder.maxMessageBytes(toInt(ByteSizes.parse("--max-message-bytes", maxMessageBytes)));
    }
    if (maxPeerBytes != null) {
      builder.maxPeerBytes(ByteSizes.parse("--max-peer-bytes", maxPeerBytes));
    }
    if (maxNodeBytes != null) {
      builder.maxNodeBytes(ByteSizes.parse("--max-node-bytes", maxNodeBytes));
    }
    if (maxPeers != null) {
      builder.maxPeers(toInt(Units.whole("--max-peers", maxPeers)));
    }
    if (maxChannels != null) {
      builder.maxChannels(toInt(Units.whole("--max-channels", maxChannels)));
    }
    return builder;
  }

  /**
   * Returns the store, not yet opened, or null without a folder. It checks its limits either way.
   */
  public @Nullable Store store() {
    StoreBuilder store = Store.builder(dataDir == null ? Path.of("") : dataDir);
    if (maxStoreBytes != null) {
      store.maxBytes(ByteSizes.parse("--max-store-bytes", maxStoreBytes));
    }
    if (maxDeadLetters != null) {
      store.maxDeadLetters(toInt(Units.whole("--max-dead-letters", maxDeadLetters)));
    }
    if (dataDir != null && dataDir.toString().isEmpty()) {
      throw new IllegalArgumentException("--data-dir is empty; name a folder");
    }
    return dataDir == null ? null : store.build();
  }

  public SidecarSettings settings() {
    return new SidecarSettings(
        address(http),
        mqtt == null ? null : address(mqtt),
        Units.time("--lease", lease),
        Units.time("--client-timeout", clientTimeout),
        Units.time("--drain-timeout", drainTimeout),
        toInt(Units.whole("--max-connections", maxConnections)),
        MqttSettings.of(mqttAck, mqttTopics, dataDir));
  }

  public LogConfigurator.Settings logging() {
    return LogConfigurator.Settings.of(logFormat, logLevel);
  }

  private static InetSocketAddress address(String text) {
    HostPort parsed = HostPort.ofLocal(text);
    try {
      return new InetSocketAddress(InetAddress.getByName(parsed.host()), parsed.port());
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("the host of '" + text + "' is unknown", e);
    }
  }

  private static int toInt(long value) {
    if (value != (int) value) {
      throw new IllegalArgumentException("the number " + value + " is out of range");
    }
    return (int) value;
  }
}
