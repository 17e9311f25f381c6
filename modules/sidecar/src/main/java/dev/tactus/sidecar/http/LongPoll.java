package dev.tactus.sidecar.http;

import dev.tactus.internal.receive.Lease;
import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** One request for messages: it waits, responds, and releases what is not confirmed in time. */
final class LongPoll extends HttpConsumer {
  private final Function<List<Lease>, Response> format;
  private final CompletableFuture<Response> result = new CompletableFuture<>();

  LongPoll(SidecarContext sidecar, Options options, Function<List<Lease>, Response> format) {
    super(sidecar, options);
    this.format = format;
  }

  CompletableFuture<Response> start(Duration wait) {
    OneShotTimer waitTimer = new OneShotTimer(sidecar);
    waitTimer.set(wait, this::respond);
    result.whenComplete(
        (response, clientLeft) -> {
          waitTimer.cancel();
          sidecar.leases.unregister(this);
          if (response == null) {
            release();
          }
        });
    sidecar.leases.register(this);
    return result;
  }

  /** Waits no longer, and responds with what it has. */
  void respond() {
    if (!result.isDone()) {
      result.complete(
          held.isEmpty()
              ? Response.NO_CONTENT
              : format.apply(List.copyOf(held)).whenWritten(this::onWritten));
    }
  }

  @Override
  void drain() {
    result.completeExceptionally(Problem.draining());
  }

  @Override
  void onLeaseEnded() {
    release();
  }

  @Override
  public void onLease(Lease lease) {
    if (held.isEmpty()) {
      // Not at once, so that messages which arrive together are answered together.
      sidecar.loop.execute(this::respond);
    }
    super.onLease(lease);
  }

  /** The lease runs from the end of the response, so a slow download does not use it up. */
  private void onWritten(boolean written) {
    if (written) {
      extendLease(options.lease());
    } else {
      release();
    }
  }
}
