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

/** Tells listeners of changes in peers. Each has its own queue, so a slow one delays no other. */
final class PeerEventPublisher {
  private static final Logger LOG = LoggerFactory.getLogger(PeerEventPublisher.class);

  private static final int MOST_UNHEARD = 1 << 16;

  private record Ear(PeerListener listener, SerialExecutor queue) {}

  private final List<Ear> ears = new CopyOnWriteArrayList<>();
  private final Executor callbacks;
  private final LogRateLimiter complaints = new LogRateLimiter();

  PeerEventPublisher(Executor callbacks) {
    this.callbacks = callbacks;
  }

  void add(PeerListener listener) {
    ears.add(new Ear(listener, new SerialExecutor(callbacks)));
  }

  void announce(String peer, PeerEvent change) {
    LOG.debug("Peer '{}' is {}", peer, change.name().toLowerCase(Locale.ROOT));
    PeerListener.Event event = PeerListener.Event.valueOf(change.name());
    for (Ear ear : ears) {
      if (ear.queue().backlog() < MOST_UNHEARD) {
        ear.queue().execute(() -> ear.listener().changed(peer, event));
      } else if (complaints.allows()) {
        LOG.warn("A peer listener is {} events behind, and misses new ones", MOST_UNHEARD);
      }
    }
  }
}
