package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.internal.threads.UserCode;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The outcome of a send or a flush. It is decided on the I/O thread and completed elsewhere, in
 * order with its lane. One that a thread waits for skips that line, in which the waiter may be
 * standing itself.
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
    if (decided && !context.turns().isIoThread()) {
      run();
    }
    super.beforeWait();
  }
}
