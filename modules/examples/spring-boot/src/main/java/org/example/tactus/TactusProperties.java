package org.example.tactus;

import java.io.File;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings under {@code tactus}.
 *
 * @param peers each peer's address by its name
 * @param keyFile the cluster key, without which the node stays on loopback
 */
@ConfigurationProperties("tactus")
public record TactusProperties(
    String name, String bind, @DefaultValue Map<String, String> peers, @Nullable File keyFile) {}
