package dev.tactus.sim.world;

import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.PublicKeys;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;

/** Gives each name of a world an identity, and all its hosts the same trust file. */
public final class SimIdentities {
  private final SplittableRandom random;
  private final List<Host> hosts = new ArrayList<>();
  private final Map<String, byte[]> privateKeys = new HashMap<>();
  private final Map<String, List<byte[]>> publicKeys = new HashMap<>();
  private final Set<String> withdrawn = new HashSet<>();

  SimIdentities(SplittableRandom random) {
    this.random = random;
  }

  /** Gives a name a new identity, and has all trust that alone. */
  public void renew(String name) {
    byte[] key = new byte[Endpoint.KEY_BYTES];
    random.nextBytes(key);
    privateKeys.put(name, key);
    publicKeys.put(name, List.of(PublicKeys.of(key)));
    reloadAll();
  }

  public void withdraw(String name) {
    withdrawn.add(name);
    reloadAll();
  }

  public void trustAll() {
    withdrawn.clear();
    reloadAll();
  }

  void add(Host host) {
    hosts.add(host);
    if (!privateKeys.containsKey(host.name())) {
      renew(host.name());
    }
  }

  void load(Host host) {
    Map<String, List<byte[]>> trusted = new HashMap<>(publicKeys);
    trusted.keySet().removeAll(withdrawn);
    byte[] own = Objects.requireNonNull(privateKeys.get(host.name()));
    host.call((endpoint, nowNs) -> endpoint.setIdentities(nowNs, own, trusted));
  }

  private void reloadAll() {
    hosts.forEach(this::load);
  }
}
