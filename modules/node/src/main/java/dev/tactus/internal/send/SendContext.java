package dev.tactus.internal.send;

import dev.tactus.internal.io.IoScheduler;
import dev.tactus.internal.spi.Outbox;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * What sending needs from the rest of the node.
 *
 * @param hurrier tells the endpoint, on the I/O thread, that the application waits on a peer
 * @param callbacks completes futures and calls listeners
 * @param inHandler whether the calling thread is running one of the node's handlers
 */
public record SendContext(
    IoScheduler turns,
    Outbox outbox,
    Consumer<String> hurrier,
    Executor callbacks,
    BooleanSupplier inHandler) {

  void hurry(String peer) {
    turns.execute(() -> hurrier.accept(peer));
  }
}
