package dev.tactus;

import java.util.concurrent.CompletableFuture;

/**
 * A message whose sender waits for the application's verdict. Any thread may give it, and only the
 * first counts.
 */
public interface PendingMessage extends Message {
  /**
   * Lets the send succeed.
   *
   * @return a future that completes once this node has recorded the verdict, which is at once
   *     unless it keeps messages on disk. There it fails with an {@link
   *     java.io.UncheckedIOException} if the write does, and with an {@link IllegalStateException}
   *     once the node has closed. Without a store, a verdict after the close has no effect, and the
   *     message stays with its sender.
   */
  CompletableFuture<Void> confirm();

  /**
   * Confirms the message, and sends the reply if it {@link #isRequest is a request}. It never
   * waits.
   *
   * @return a future as for {@link #confirm}. If the reply is too large or finds no room, that
   *     fails with a {@link SendException}, and the request is rejected with its text.
   * @throws UnsupportedOperationException only in a fake that lacks it
   */
  default CompletableFuture<Void> reply(Reply reply) {
    throw new UnsupportedOperationException("reply");
  }

  /**
   * Fails the send with {@link SendException.Reason#REJECTED} and the first 200 bytes of the
   * reason.
   *
   * @return a future as for {@link #confirm}
   */
  CompletableFuture<Void> reject(String reason);

  /**
   * Drops the message if its deadline has passed, and says whether it has. This is for an
   * application that queues messages before it acts on them.
   */
  boolean dropIfExpired();
}
