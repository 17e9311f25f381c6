package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.threads.UserCode;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a send or a flush.
 *
 * <p>Threads: the I/O thread decides it, and a callback thread completes it, in its channel's
 * order. One that a thread waits for skips that queue, since the waiter may be blocking the queue
 * itself.
 */
final class SendFuture extends WaitAwareFuture<Void> implements Runnable {
  private @Nullable SendException failure;
  private volatile boolean decided;
  private volatile boolean awaited;

  SendFuture(SendContext context, String peer) {
    super(context, peer);
  }

  void decide(@Nullable SendException failure, Executor inOrder) {
    this.failure = failure;
    decided = true;
    (awaited ? context.callbacks() : inOrder).execute(this);
  }

  @Override
  public void run() {
    UserCode.complete(this, failure);
  }

  @Override
  void beforeWait() {
    awaited = true;
    if (decided && !context.scheduler().isIoThread()) {
      run();
    }
    super.beforeWait();
  }
}
