package dev.tactus.sidecar.http;

import dev.tactus.internal.receive.ChannelFilter;
import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.LeaseConsumer;
import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The messages that one request has taken. They share one lease, and are released together, so that
 * they come back in order.
 */
abstract class HttpConsumer implements LeaseConsumer {
  /** It takes no further message while it holds this many bytes. */
  private static final int MAX_HELD_BYTES = 1 << 20;

  record Options(ChannelFilter filter, int max, boolean ordered, Duration lease) {}

  final SidecarContext sidecar;
  final Options options;

  /** In the order of taking. */
  final Set<Lease> held = new LinkedHashSet<>();

  private final OneShotTimer leaseTimer;
  private long heldBytes;
  private long leaseEndsNs = System.nanoTime();

  HttpConsumer(SidecarContext sidecar, Options options) {
    this.sidecar = sidecar;
    this.options = options;
    leaseTimer = new OneShotTimer(sidecar);
  }

  /** The sidecar leases nothing more. */
  abstract void drain();

  /** The lease has ended while it held messages. */
  abstract void onLeaseEnded();

  @Override
  public final Collection<ChannelFilter> filters() {
    return List.of(options.filter());
  }

  @Override
  public final boolean isOrdered() {
    return options.ordered();
  }

  @Override
  public final boolean hasCapacity() {
    return held.size() < options.max() && heldBytes < MAX_HELD_BYTES;
  }

  @Override
  public void onLease(Lease lease) {
    sidecar.onLeased(lease);
    held.add(lease);
    heldBytes += lease.size();
  }

  @Override
  public void onSettled(Lease lease) {
    held.remove(lease);
    heldBytes -= lease.size();
    if (held.isEmpty()) {
      stopLease();
    }
  }

  /** Lets the lease run for at least this long from now. */
  final void extendLease(Duration time) {
    long nowNs = System.nanoTime();
    if (!held.isEmpty() && time.toNanos() >= leaseEndsNs - nowNs) {
      leaseEndsNs = nowNs + time.toNanos();
      leaseTimer.set(time, this::onLeaseEnded);
    }
  }

  /** Has what it holds offered again. It must be unregistered. */
  final void release() {
    stopLease();
    sidecar.leases.release(this, List.copyOf(held));
    held.clear();
    heldBytes = 0;
  }

  private void stopLease() {
    leaseTimer.cancel();
    leaseEndsNs = System.nanoTime();
  }
}
