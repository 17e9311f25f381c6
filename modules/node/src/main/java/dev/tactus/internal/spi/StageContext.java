package dev.tactus.internal.spi;

import dev.tactus.internal.io.IoScheduler;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The node around a {@link StorageStage}.
 *
 * @param callbacks runs what may call the application's code
 * @param roomFreed is told, on any thread, when the {@link SendQuota} has grown
 */
public record StageContext(
    EndpointPort endpoint,
    InboundSink application,
    IoScheduler ioThread,
    Executor callbacks,
    Runnable roomFreed,
    @Nullable MeterRegistry meterRegistry) {}
