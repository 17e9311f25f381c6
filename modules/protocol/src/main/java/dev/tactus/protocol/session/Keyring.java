package dev.tactus.protocol.session;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a node has in force. One with an identity takes no session without one, or a thief
 * of the cluster key would pose as an older release.
 *
 * @param clusterKeys none, one, or two during a rotation
 * @param trusted the public keys that each name may use
 * @param owners a name for each of those keys, so that a stranger's hello costs no search
 */
public record Keyring(
    List<byte[]> clusterKeys,
    @Nullable StaticKey identity,
    Map<String, List<byte[]>> trusted,
    Map<ByteBuffer, String> owners) {
  public static final Keyring EMPTY = new Keyring(List.of(), null, Map.of(), Map.of());

  public Keyring withClusterKeys(List<byte[]> keys) {
    return new Keyring(keys, identity, trusted, owners);
  }

  public Keyring withIdentities(StaticKey own, Map<String, List<byte[]>> others) {
    Map<ByteBuffer, String> byKey = new HashMap<>();
    others.forEach((name, keys) -> keys.forEach(key -> byKey.put(ByteBuffer.wrap(key), name)));
    return new Keyring(clusterKeys, own, others, byKey);
  }

  /** Returns the keys that a session with this peer may have, in the order in which to try them. */
  public List<HandshakeKeys> toward(String peer) {
    List<HandshakeKeys> all = new ArrayList<>();
    for (int i = 0; i < Math.max(1, clusterKeys.size()); i++) {
      byte[] clusterKey = clusterKeys.isEmpty() ? null : clusterKeys.get(i);
      if (identity == null) {
        all.add(HandshakeKeys.of(clusterKey));
      } else {
        for (byte[] theirs : trusted.getOrDefault(peer, List.of())) {
          all.add(new HandshakeKeys(clusterKey, identity, theirs));
        }
      }
    }
    return all;
  }

  public boolean allows(String peer, HandshakeKeys keys) {
    return toward(peer).stream().anyMatch(keys::isSameAs);
  }

  /** Whether the peer's own key, if these hold one, is trusted under its name. */
  public boolean trusts(String peer, HandshakeKeys keys) {
    return keys.theirs() == null || holds(trusted.getOrDefault(peer, List.of()), keys.theirs());
  }

  /** Returns a name under which this public key is trusted. */
  Optional<String> ownerOf(byte[] publicKey) {
    return Optional.ofNullable(owners.get(ByteBuffer.wrap(publicKey)));
  }

  Hello.Security security() {
    return Hello.Security.of(!clusterKeys.isEmpty(), identity != null);
  }

  private static boolean holds(List<byte[]> keys, byte[] wanted) {
    return keys.stream().anyMatch(key -> Arrays.equals(key, wanted));
  }
}
