package dev.tactus.internal.send;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.spi.StorageStage;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;

/**
 * What sending needs from the rest of the node.
 *
 * @param callbacks completes futures and calls listeners
 * @param inHandler whether the calling thread is running one of the node's handlers
 */
public record SendContext(
    IoScheduler scheduler, StorageStage stage, Executor callbacks, BooleanSupplier inHandler) {

  void flush(String peer) {
    scheduler.execute(() -> stage.flush(peer));
  }
}
