package dev.tactus.sidecar.http;

import dev.tactus.internal.receive.Lease;
import dev.tactus.sidecar.core.SidecarContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * Streams a channel's messages to one client, with a limit on those that are unconfirmed.
 *
 * <p>The lease is that of the oldest of them, and starts anew when that one has its verdict. So a
 * client that works through them one by one has a whole lease for each.
 */
final class MessageStream extends HttpConsumer {
  private final EventStream events;
  private final Function<Lease, Object> format;
  private final List<Lease> unwritten = new ArrayList<>();
  private boolean draining;

  MessageStream(
      SidecarContext sidecar, Options options, EventStream events, Function<Lease, Object> format) {
    super(sidecar, options);
    this.events = events;
    this.format = format;
  }

  void start() {
    sidecar.leases.register(this);
    events
        .ended()
        .thenRun(
            () -> {
              sidecar.leases.unregister(this);
              unwritten.clear();
              release();
            });
  }

  /** The stream stays until its client has confirmed what it holds. */
  @Override
  void drain() {
    draining = true;
    if (held.isEmpty()) {
      events.endWith(Problem.draining());
    }
  }

  @Override
  void onLeaseEnded() {
    events.endWith(Problem.leaseEnded());
  }

  @Override
  public void onLease(Lease lease) {
    if (unwritten.isEmpty()) {
      // Not at once: a write that fails releases messages, which this call must not.
      sidecar.loop.execute(this::write);
    }
    unwritten.add(lease);
    super.onLease(lease);
  }

  @Override
  public void onSettled(Lease lease) {
    boolean oldest = isOldest(lease);
    super.onSettled(lease);
    if (oldest) {
      extendLease(options.lease());
    }
    if (draining) {
      drain();
    } else {
      sidecar.leases.register(this);
    }
  }

  private void write() {
    List<Lease> leases = unwritten.stream().filter(held::contains).toList();
    unwritten.clear();
    if (!leases.isEmpty()) {
      events.send(
          leases.stream().map(format).toList(),
          () -> {
            if (leases.stream().anyMatch(this::isOldest)) {
              extendLease(options.lease());
            }
          });
    }
  }

  private boolean isOldest(Lease lease) {
    return !held.isEmpty() && held.iterator().next() == lease;
  }
}
