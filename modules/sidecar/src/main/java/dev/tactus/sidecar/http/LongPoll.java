package dev.tactus.sidecar.http;

import dev.tactus.internal.receive.Lease;
import dev.tactus.internal.receive.LeaseConsumer;
import dev.tactus.internal.receive.StreamFilter;
import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One request for messages: it waits, answers, and gives back what is not confirmed in time. */
final class LongPoll implements LeaseConsumer {
  /** A batch takes no further message once it has this many bytes. */
  private static final int FULL_BYTES = 1 << 20;

  record Terms(StreamFilter filter, int max, boolean ordered, Duration length) {}

  private final SidecarContext hub;
  private final Terms terms;
  private final Function<List<Lease>, Response> format;
  private final OneShotTimer alarm;
  private final Set<Lease> held = new LinkedHashSet<>();
  private final CompletableFuture<Response> answer = new CompletableFuture<>();
  private long bytes;

  LongPoll(SidecarContext hub, Terms terms, Function<List<Lease>, Response> format) {
    this.hub = hub;
    this.terms = terms;
    this.format = format;
    alarm = new OneShotTimer(hub);
  }

  CompletableFuture<Response> start(Duration wait) {
    alarm.set(wait, this::respond);
    answer.whenComplete(
        (response, clientLeft) -> {
          alarm.clear();
          hub.leases().unregister(this);
          if (response == null) {
            release();
          }
        });
    hub.leases().register(this);
    return answer;
  }

  void dismiss() {
    answer.completeExceptionally(Problem.draining());
  }

  @Override
  public Collection<StreamFilter> filters() {
    return List.of(terms.filter());
  }

  @Override
  public boolean isOrdered() {
    return terms.ordered();
  }

  @Override
  public boolean hasCapacity() {
    return held.size() < terms.max() && bytes < FULL_BYTES;
  }

  @Override
  public void onLease(Lease lease) {
    if (held.isEmpty()) {
      // Not at once, so that messages which arrive together are answered together.
      hub.loop().execute(this::respond);
    }
    held.add(lease);
    bytes += lease.payload().length;
  }

  @Override
  public void onSettled(Lease lease) {
    held.remove(lease);
    if (held.isEmpty() && answer.isDone()) {
      alarm.clear();
    }
  }

  private void respond() {
    if (!answer.isDone()) {
      answer.complete(
          held.isEmpty()
              ? Response.NO_CONTENT
              : format.apply(List.copyOf(held)).whenWritten(this::begin));
    }
  }

  /** The time runs from the end of the response, so a slow download does not use it up. */
  private void begin(boolean written) {
    if (!written) {
      release();
    } else if (!held.isEmpty()) {
      alarm.set(terms.length(), this::release);
    }
  }

  private void release() {
    hub.leases().release(this, List.copyOf(held));
    held.clear();
  }
}
