package dev.tactus.internal.spi;

import dev.tactus.internal.io.IoScheduler;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An open store: it stands between the application and the endpoint, in both directions. */
public interface Depot extends Outbox, Inbox {
  /** The way out. For the I/O thread. */
  record Network(Outbox outbox, Predicate<String> knowsPeer, Consumer<String> hurrier) {}

  /**
   * The node around a depot.
   *
   * @param callbacks runs what may call the application's code
   * @param roomFreed is told, on any thread, when the {@link Quota} has grown
   */
  record Host(
      Network network,
      Inbox application,
      IoScheduler ioThread,
      Executor callbacks,
      Runnable roomFreed,
      @Nullable MeterRegistry meterRegistry) {}

  Quota quota();

  /** Starts to send and offer what it holds. This comes before any message. */
  void start(Host host);

  /** The application is blocked on what it sent to this peer. */
  void hurry(String peer);

  /** The node is closing: what nobody waits for stays on disk. */
  void drain();

  /**
   * Records the last verdicts, settles every shipment, and lets go of the disk. The future does not
   * wait long for a disk that is stalled.
   */
  CompletableFuture<Void> close();
}
