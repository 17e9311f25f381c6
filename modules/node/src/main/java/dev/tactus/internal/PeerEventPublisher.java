package dev.tactus.internal;

import dev.tactus.PeerListener;
import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.internal.threads.SerialExecutor;
import dev.tactus.protocol.api.PeerEvent;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes peer events to the listeners.
 *
 * <p>Threads: the I/O thread publishes. Each listener has its own serial queue on the callback
 * pool, so a slow one delays no other.
 */
final class PeerEventPublisher {
  private static final Logger LOG = LoggerFactory.getLogger(PeerEventPublisher.class);

  private static final int MAX_BACKLOG = 1 << 16;

  private record Registration(PeerListener listener, SerialExecutor queue) {}

  private final List<Registration> registrations = new CopyOnWriteArrayList<>();
  private final Executor callbacks;
  private final LogRateLimiter logLimiter = new LogRateLimiter();

  PeerEventPublisher(Executor callbacks) {
    this.callbacks = callbacks;
  }

  void add(PeerListener listener) {
    registrations.add(new Registration(listener, new SerialExecutor(callbacks)));
  }

  void publish(String peer, PeerEvent change) {
    LOG.debug("Peer '{}' is {}", peer, change.name().toLowerCase(Locale.ROOT));
    PeerListener.Event event = PeerListener.Event.valueOf(change.name());
    for (Registration registration : registrations) {
      if (registration.queue().backlog() < MAX_BACKLOG) {
        registration.queue().execute(() -> registration.listener().changed(peer, event));
      } else if (logLimiter.allows()) {
        LOG.warn(
            "A peer listener is {} events behind, so new events for it are dropped", MAX_BACKLOG);
      }
    }
  }
}
