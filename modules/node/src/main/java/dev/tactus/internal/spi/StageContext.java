package dev.tactus.internal.spi;

import dev.tactus.internal.io.IoScheduler;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.Executor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The node around a {@link StorageStage}.
 *
 * @param isListed says, on the I/O thread, whether the node has been given an address for a peer
 * @param callbacks runs what may call the application's code
 * @param roomFreed is told, on any thread, when the {@link SendQuota} has grown
 */
public record StageContext(
    EndpointPort endpoint,
    Predicate<String> isListed,
    InboundSink application,
    IoScheduler ioThread,
    Executor callbacks,
    Runnable roomFreed,
    @Nullable MeterRegistry meterRegistry) {}
