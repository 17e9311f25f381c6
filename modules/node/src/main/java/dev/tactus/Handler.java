package dev.tactus;

/**
 * Takes incoming messages.
 *
 * @param <M> the kind of message
 */
@FunctionalInterface
public interface Handler<M extends Message> {
  /** Handles one message. What it throws fails the send, whose sender sees the exception's text. */
  void handle(M message) throws Exception;
}
