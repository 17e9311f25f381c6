package dev.tactus;

/**
 * Takes incoming messages.
 *
 * @param <M> the kind of message
 */
@FunctionalInterface
public interface Handler<M extends Message> {
  /**
   * Handles one message.
   *
   * @throws Exception to fail the send with {@link SendException.Reason#REJECTED}. Its sender sees
   *     the exception's text. If either node has a store, the message is tried again first.
   */
  void handle(M message) throws Exception;
}
