package dev.tactus;

import java.time.Duration;
import java.util.Optional;

/**
 * A selection of a node's incoming messages. It is immutable, and takes nothing by itself.
 *
 * <p>The messages of one sender on one channel form a stream. A stream goes to the narrowest
 * subscription that selects it: sender and channel, then channel, then sender, then all. A stream
 * that none selects waits, within the node's limits, for a subscription or a pull.
 */
public interface Source {
  /** Selects only this channel, in place of any other. By default all are selected. */
  Source on(String channel);

  /** Selects only this sender, in place of any other. By default all are selected. */
  Source from(String sender);

  /**
   * Runs handlers on the I/O thread, which saves two hand-offs for each message. Such a handler
   * must never block: while it runs, the node does nothing else.
   */
  Source onIoThread();

  /**
   * Has a subscription run up to so many handlers at once, over all its streams and in no order.
   * Further messages wait, and in time push back on their senders. {@link
   * NodeBuilder#maxHandlerThreads} bounds all subscriptions together.
   *
   * @throws IllegalArgumentException if it is below 1, or handlers run {@link #onIoThread}
   * @throws UnsupportedOperationException only in a fake that lacks it
   */
  default Source concurrently(int handlers) {
    throw new UnsupportedOperationException("concurrently");
  }

  /**
   * Subscribes as {@link #subscribe} does, and sends what the responder returns as the reply. It
   * waits for room as {@link Node#send} does. A message that is no request is only confirmed.
   *
   * @throws IllegalStateException if this same selection has a subscription, or the node is closed
   * @throws UnsupportedOperationException only in a fake that lacks it
   */
  default Subscription respond(RequestHandler responder) {
    throw new UnsupportedOperationException("respond");
  }

  /**
   * Hands each message to the handler, and confirms it when the handler returns. If the handler
   * throws, that send fails with the exception's text, and the stream goes on; a node with a store
   * retries it first. The handler gets one message of a stream at a time, and different streams on
   * different threads at once.
   *
   * @throws IllegalStateException if this same selection has a subscription, or the node is closed
   */
  Subscription subscribe(Handler<? super Message> handler);

  /**
   * Subscribes as {@link #subscribe} does, but leaves it to the application to confirm each
   * message, at any time and from any thread. The next message comes as soon as the handler
   * returns. Unconfirmed messages count against the node's limits, which pushes back on the sender.
   *
   * @throws IllegalStateException if this same selection has a subscription, or the node is closed
   */
  Subscription subscribeConfirmingLater(Handler<? super PendingMessage> handler);

  /**
   * Takes the next message that no subscription selects, with fair turns between streams. The
   * caller must confirm or reject it.
   *
   * @return empty if none came within the wait, or the node has closed
   * @throws IllegalStateException if it would wait on the I/O thread
   * @throws InterruptedException if the thread is interrupted while it waits
   */
  Optional<PendingMessage> pull(Duration wait) throws InterruptedException;
}
