package dev.tactus.internal.send;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * A future that tells the endpoint when a thread blocks on it, or on a stage derived from it. That
 * thread sends nothing more, so there is no point in waiting for a fuller batch.
 *
 * <p>Threads: any may wait on it, except the I/O thread, which gets an exception.
 */
public class WaitAwareFuture<T> extends CompletableFuture<T> {
  final SendContext context;
  private final @Nullable String peer;

  /** Without a peer it tells nobody, which suits a call, since nothing of one is held. */
  public WaitAwareFuture(SendContext context, @Nullable String peer) {
    this.context = context;
    this.peer = peer;
  }

  @Override
  public final T join() {
    beforeWait();
    return super.join();
  }

  @Override
  public final T get() throws InterruptedException, ExecutionException {
    beforeWait();
    return super.get();
  }

  @Override
  public final T get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    beforeWait();
    return super.get(timeout, unit);
  }

  @Override
  public final <U> CompletableFuture<U> newIncompleteFuture() {
    return new WaitAwareFuture<>(context, peer);
  }

  void beforeWait() {
    if (isDone()) {
      return;
    }
    if (context.scheduler().isIoThread()) {
      throw new IllegalStateException(
          "waiting for a send on the I/O thread would stop the node; use a callback");
    }
    if (peer != null) {
      context.flush(peer);
    }
  }
}
