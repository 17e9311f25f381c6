package dev.tactus.internal;

import dev.tactus.ClusterKey;
import dev.tactus.Identity;
import dev.tactus.TrustedKeys;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Reads the bytes of keys, which the public API does not show. */
public record KeyAccess(
    Function<ClusterKey, List<byte[]>> ofCluster,
    Function<Identity, byte[]> ofIdentity,
    Function<TrustedKeys, Map<String, List<byte[]>>> ofTrusted) {}
