package dev.tactus.store.internal;

import dev.tactus.protocol.api.RetryPolicy;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.OptionalInt;

/** What the builder collects. */
public record StoreSettings(
    Path folder,
    long maxBytes,
    RetryPolicy retryPolicy,
    OptionalInt maxDeadLetters,
    InstantSource wallClock) {}
