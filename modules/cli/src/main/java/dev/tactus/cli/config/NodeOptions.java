package dev.tactus.cli.config;

import dev.tactus.Budget;
import dev.tactus.ClusterKey;
import dev.tactus.Identity;
import dev.tactus.Link;
import dev.tactus.Node;
import dev.tactus.NodeBuilder;
import dev.tactus.Strategy;
import dev.tactus.TrustedKeys;
import dev.tactus.faults.Faults;
import dev.tactus.faults.internal.Units;
import dev.tactus.model.Prices;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags of every command that runs a node, as a mixin. Each is null unless it was given. A
 * wrong value gets an {@link IllegalArgumentException} when it is used.
 */
public final class NodeOptions {
  @Option(names = "--name", paramLabel = "NAME", description = "This node's name.")
  public @Nullable String name;

  @Option(
      names = "--bind",
      paramLabel = "HOST:PORT",
      description = "The local UDP address. Default: a free port.")
  public @Nullable String bind;

  @Option(
      names = "--peer",
      paramLabel = "NAME=HOST:PORT",
      description = "A peer and its address, or up to four joined by +. May be repeated.")
  public List<String> peers = new ArrayList<>();

  @Option(
      names = "--link",
      paramLabel = "NAME=WHERE",
      description =
          "One way out: an interface or a local address, and then any of ,c-send=P ,c-byte=P and"
              + " ,budget=B. May be repeated.")
  public List<String> links = new ArrayList<>();

  @Option(
      names = "--tcp",
      description = "Also listens on TCP at the bound port, and dials by TCP while UDP is silent.")
  public boolean tcp;

  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description =
          "The cluster key, from keygen. Without it or --identity, only loopback is allowed.")
  public @Nullable Path keyFile;

  @Option(
      names = "--identity",
      paramLabel = "FILE",
      description = "This node's own key, from keygen --identity. It needs --trust.")
  public @Nullable Path identity;

  @Option(
      names = "--trust",
      paramLabel = "FILE",
      description =
          "Lines of NAME PUBLIC-KEY: the only nodes to talk to. Changes apply as it runs.")
  public @Nullable Path trust;

  @Option(
      names = "--insecure",
      description = "Allows unencrypted traffic beyond loopback, with no key.")
  public boolean insecure;

  @Option(
      names = "--strategy",
      paramLabel = "NAME",
      completionCandidates = CompletionCandidates.Strategies.class,
      description = "auto (default), heartbeat, sender, receiver or receiver-heartbeat.")
  public @Nullable String strategy;

  @Option(
      names = "--prices",
      paramLabel = "PRESET",
      completionCandidates = CompletionCandidates.Presets.class,
      description = "realtime, balanced (default) or metered.")
  public @Nullable String preset;

  @Option(names = "--c-send", paramLabel = "PRICE", description = "The price of a datagram.")
  public @Nullable String perDatagram;

  @Option(names = "--c-byte", paramLabel = "PRICE", description = "The price of a byte.")
  public @Nullable String perByte;

  @Option(
      names = "--c-wait",
      paramLabel = "PRICE",
      description = "The price of one message waiting one millisecond.")
  public @Nullable String perWaitMs;

  @Option(
      names = "--budget",
      paramLabel = "SIZE/PERIOD",
      description =
          "The most IP bytes, both directions together, such as 50MB/month. Also /day and /hour.")
  public @Nullable String budget;

  @Option(
      names = "--heartbeat",
      paramLabel = "TIME",
      description = "Pins the heartbeat period, such as 20ms. Default: tuned.")
  public @Nullable String heartbeat;

  @Option(
      names = "--detect-within",
      paramLabel = "TIME",
      description =
          "The longest silence before a peer is suspected. Default: 5s, or what --budget needs.")
  public @Nullable String detectWithin;

  @Option(
      names = "--faults",
      paramLabel = "LIST",
      description = "Faults for outgoing datagrams, such as loss=5%%,delay=10ms,seed=1.")
  public @Nullable String faults;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Writes the ledger there as JSON at exit.")
  public @Nullable Path report;

  /** Returns a builder with these settings. */
  public NodeBuilder builder() {
    if (name == null) {
      throw new IllegalArgumentException("give this node a name with --name");
    }
    NodeBuilder builder = Node.builder(name).prices(prices()).strategy(strategy());
    if (bind != null) {
      builder.bind(bind);
    }
    peers().forEach(builder::peer);
    links.stream().map(Link::parse).forEach(builder::link);
    builder.tcp(tcp);
    key().ifPresent(builder::key);
    read(followed("--identity", identity), Identity::read).ifPresent(builder::identity);
    read(followed("--trust", trust), TrustedKeys::read).ifPresent(builder::trust);
    if (insecure) {
      builder.insecure();
    }
    if (budget != null) {
      builder.budget(Budget.parse(budget));
    }
    if (heartbeat != null) {
      builder.heartbeat(Units.time("--heartbeat", heartbeat));
    }
    if (detectWithin != null) {
      builder.detectWithin(Units.time("--detect-within", detectWithin));
    }
    if (faults != null) {
      builder.faults(Faults.parse(faults));
    }
    return builder;
  }

  /** Returns each peer's address by its name, in the order given. */
  public Map<String, String> peers() {
    Map<String, String> addresses = new LinkedHashMap<>();
    for (String peer : peers) {
      // A name may hold an equals sign, and an address cannot.
      int equals = peer.lastIndexOf('=');
      if (equals < 0) {
        throw new IllegalArgumentException(
            "--peer must be NAME=HOST:PORT, as in b=127.0.0.1:7400, but is '" + peer + "'");
      }
      String peerName = peer.substring(0, equals);
      String address = peer.substring(equals + 1);
      String earlier = addresses.put(peerName, address);
      if (earlier != null && !earlier.equals(address)) {
        throw new IllegalArgumentException(
            "--peer gives '" + peerName + "' two addresses; join them with +");
      }
    }
    return addresses;
  }

  /** Returns the preset, with each price that was given in its place. */
  public Prices prices() {
    Prices base = preset == null ? Prices.BALANCED : preset(preset);
    return new Prices(
        price("--c-send", perDatagram, base.perDatagram()),
        price("--c-byte", perByte, base.perByte()),
        price("--c-wait", perWaitMs, base.perWaitMs()));
  }

  /** Reads the value of {@code --prices}. */
  public static Prices preset(String name) {
    try {
      return Prices.preset(name);
    } catch (IllegalArgumentException unknown) {
      throw new IllegalArgumentException("--" + unknown.getMessage(), unknown);
    }
  }

  /** Reads the key file, if one was given. */
  public Optional<ClusterKey> key() {
    return read(keyFile, ClusterKey::read);
  }

  /** A pipe would be empty when it is read again, and an empty trust file trusts nobody. */
  private static @Nullable Path followed(String flag, @Nullable Path file) {
    if (file != null && Files.exists(file) && !Files.isRegularFile(file)) {
      throw new IllegalArgumentException(
          flag + " needs a regular file, which it reads again on a change; " + file + " is none");
    }
    return file;
  }

  /** A file that cannot be read is wrong input. */
  private static <T> Optional<T> read(@Nullable Path file, Function<Path, T> reader) {
    try {
      return Optional.ofNullable(file).map(reader);
    } catch (UncheckedIOException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }

  /** Returns the strategy that was named, or the default. */
  public Strategy strategy() {
    if (strategy == null) {
      return Strategy.AUTO;
    }
    for (Strategy known : Strategy.values()) {
      if (CompletionCandidates.nameOf(known).equalsIgnoreCase(strategy)) {
        return known;
      }
    }
    throw new IllegalArgumentException(
        "--strategy must be auto, heartbeat, sender, receiver or receiver-heartbeat, but is '"
            + strategy
            + "'");
  }

  private static double price(String flag, @Nullable String text, double preset) {
    return text == null ? preset : Units.number(flag, text);
  }
}
