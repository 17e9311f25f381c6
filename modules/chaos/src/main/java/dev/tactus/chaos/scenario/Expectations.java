package dev.tactus.chaos.scenario;

import java.time.Duration;
import java.util.Optional;

/**
 * What a run must show besides the guarantees, which always apply.
 *
 * @param minDelivered at least 1 unless the file says otherwise, so that an idle run cannot pass
 */
public record Expectations(
    long minDelivered,
    Optional<Long> maxFailed,
    Optional<Long> maxSuspicions,
    Optional<Duration> maxP99) {}
