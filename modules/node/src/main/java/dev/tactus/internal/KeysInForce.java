package dev.tactus.internal;

import dev.tactus.ClusterKey;
import dev.tactus.Identity;
import dev.tactus.TrustedKeys;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.PublicKeys;
import dev.tactus.protocol.api.Fingerprints;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives a node's keys to its endpoint, and shows their fingerprints in the log and in the meter
 * {@code tactus.key}.
 *
 * <p>Threads: any thread may change keys, under this object's monitor. The endpoint gets each
 * change on the I/O thread, in that order.
 */
final class KeysInForce {
  private static final Logger LOG = LoggerFactory.getLogger(KeysInForce.class);

  /** Of more trusted keys, only their digest is shown. */
  private static final int MAX_SHOWN = 100;

  /** One key. Its {@code kind} and its {@code owner} are tags of the meter. */
  private record Shown(String kind, String owner, String fingerprint) {
    @Override
    public String toString() {
      return kind + (kind.equals("trusted") ? " '" + owner + "' " : " ") + fingerprint;
    }
  }

  private final String node;
  private final KeyAccess access;
  private final Endpoint endpoint;
  private final @Nullable MeterRegistry registry;
  private final Map<Shown, Meter> meters = new LinkedHashMap<>();
  private List<Shown> ofCluster = List.of();
  private List<Shown> ofIdentities = List.of();
  private Set<Shown> logged = Set.of();
  private boolean closed;

  KeysInForce(NodeConfig config, Endpoint endpoint) {
    node = config.name;
    access = config.keyAccess;
    registry = config.meterRegistry;
    this.endpoint = endpoint;
  }

  synchronized void setClusterKey(ClusterKey key, Executor ioThread) {
    List<byte[]> keys = access.ofCluster().apply(key);
    ioThread.execute(() -> endpoint.setKeys(NanoClock.nowNs(), keys));
    List<Shown> shown = new ArrayList<>();
    for (byte[] each : keys) {
      shown.add(
          new Shown(shown.isEmpty() ? "cluster" : "secondCluster", node, Fingerprints.hex(each)));
    }
    ofCluster = shown;
  }

  synchronized void setIdentity(Identity identity, TrustedKeys others, Executor ioThread) {
    byte[] privateKey = access.ofIdentity().apply(identity);
    Map<String, List<byte[]>> trusted = access.ofTrusted().apply(others);
    ioThread.execute(() -> endpoint.setIdentities(NanoClock.nowNs(), privateKey, trusted));
    List<Shown> each = new ArrayList<>();
    trusted.forEach(
        (name, keys) ->
            keys.forEach(key -> each.add(new Shown("trusted", name, Fingerprints.hex(key)))));
    String all = each.stream().map(Shown::toString).sorted().collect(Collectors.joining("\n"));
    List<Shown> shown = new ArrayList<>();
    shown.add(new Shown("identity", node, Fingerprints.hex(PublicKeys.of(privateKey))));
    shown.add(
        new Shown("allTrusted", node, Fingerprints.hex(all.getBytes(StandardCharsets.UTF_8))));
    shown.addAll(each.size() <= MAX_SHOWN ? each : List.of());
    ofIdentities = shown;
  }

  /** Logs the keys if they have changed, and brings the meter up to date. */
  synchronized void show() {
    Set<Shown> present = new LinkedHashSet<>(ofCluster);
    present.addAll(ofIdentities);
    if (closed || present.equals(logged)) {
      return;
    }
    logged = present;
    LOG.info(
        "Keys in force: {}",
        present.stream().map(Shown::toString).collect(Collectors.joining(", ")));
    meter(present);
  }

  synchronized void close() {
    closed = true;
    meter(Set.of());
  }

  private void meter(Set<Shown> present) {
    MeterRegistry into = registry;
    if (into == null) {
      return;
    }
    for (Shown key : List.copyOf(meters.keySet())) {
      if (!present.contains(key)) {
        into.remove(meters.remove(key));
      }
    }
    for (Shown key : present) {
      meters.computeIfAbsent(
          key,
          added ->
              Gauge.builder("tactus.key", () -> 1)
                  .description("1 for each key in force")
                  .tags("node", node, "kind", key.kind, "owner", key.owner)
                  .tag("fingerprint", key.fingerprint)
                  .register(into));
    }
  }
}
