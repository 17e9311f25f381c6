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
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One request for messages: it waits, responds, and releases what is not confirmed in time. */
final class LongPoll implements LeaseConsumer {
  /** A batch takes no further message once it has this many bytes. */
  private static final int MAX_BATCH_BYTES = 1 << 20;

  record Options(ChannelFilter filter, int max, boolean ordered, Duration length) {}

  private final SidecarContext sidecar;
  private final Options options;
  private final Function<List<Lease>, Response> format;
  private final OneShotTimer timer;
  private final Set<Lease> held = new LinkedHashSet<>();
  private final CompletableFuture<Response> result = new CompletableFuture<>();
  private long bytes;

  LongPoll(SidecarContext sidecar, Options options, Function<List<Lease>, Response> format) {
    this.sidecar = sidecar;
    this.options = options;
    this.format = format;
    timer = new OneShotTimer(sidecar);
  }

  CompletableFuture<Response> start(Duration wait) {
    timer.set(wait, this::respond);
    result.whenComplete(
        (response, clientLeft) -> {
          timer.cancel();
          sidecar.leases.unregister(this);
          if (response == null) {
            release();
          }
        });
    sidecar.leases.register(this);
    return result;
  }

  void abort() {
    result.completeExceptionally(Problem.draining());
  }

  @Override
  public Collection<ChannelFilter> filters() {
    return List.of(options.filter());
  }

  @Override
  public boolean isOrdered() {
    return options.ordered();
  }

  @Override
  public boolean hasCapacity() {
    return held.size() < options.max() && bytes < MAX_BATCH_BYTES;
  }

  @Override
  public void onLease(Lease lease) {
    if (held.isEmpty()) {
      // Not at once, so that messages which arrive together are answered together.
      sidecar.loop.execute(this::respond);
    }
    held.add(lease);
    bytes += lease.size();
  }

  @Override
  public void onSettled(Lease lease) {
    held.remove(lease);
    if (held.isEmpty() && result.isDone()) {
      timer.cancel();
    }
  }

  private void respond() {
    if (!result.isDone()) {
      result.complete(
          held.isEmpty()
              ? Response.NO_CONTENT
              : format.apply(List.copyOf(held)).whenWritten(this::startLeaseTimer));
    }
  }

  /** The lease runs from the end of the response, so a slow download does not use it up. */
  private void startLeaseTimer(boolean written) {
    if (!written) {
      release();
    } else if (!held.isEmpty()) {
      timer.set(options.length(), this::release);
    }
  }

  private void release() {
    sidecar.leases.release(this, List.copyOf(held));
    held.clear();
  }
}
