package dev.tactus.store.internal;

import dev.tactus.protocol.api.Time;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.OptionalInt;

/** What the builder collects. */
public record StoreSettings(
    Path folder,
    long maxBytes,
    int maxAttempts,
    long retryDelayNs,
    OptionalInt maxDeadLetters,
    InstantSource wallClock) {

  private static final int MOST_DOUBLINGS = 6;

  long retryAfterNs(int failures) {
    return failures >= maxAttempts
        ? Time.NEVER
        : retryDelayNs << Math.min(failures - 1, MOST_DOUBLINGS);
  }

  long maxDeadBytes() {
    return maxBytes / 8;
  }
}
