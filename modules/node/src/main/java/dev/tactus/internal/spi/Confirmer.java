package dev.tactus.internal.spi;

import dev.tactus.Reply;
import dev.tactus.SendException;
import dev.tactus.protocol.api.Delivery;
import java.util.concurrent.CompletableFuture;

/** Learns what became of delivered messages. Any thread may call it, and it does not block. */
public interface Confirmer {
  /** The application has finished with the messages from {@code from} up to {@code to}. */
  void confirm(Delivery delivery, int from, int to);

  /**
   * Confirms a message, and sends the reply if it is a request. Only this may block, for room.
   *
   * @throws SendException if the reply is refused, in which case the request is rejected
   */
  default void reply(Delivery delivery, int index, Reply reply, boolean mayWait) {
    confirm(delivery, index, index + 1);
  }

  void reject(Delivery delivery, int index, String reason);

  /** The message expired, or was withdrawn, before the application took it. */
  void expire(Delivery delivery, int index);

  /** Whether its sender has withdrawn the message, which should then not be taken. */
  default boolean isWithdrawn(Delivery delivery, int index) {
    return false;
  }

  /** A handler threw, and gets the message again later. */
  void onRetry(Delivery delivery);

  /** Whether it needs payloads unchanged after the application has had them. */
  default boolean keepsPayloads() {
    return false;
  }

  /** Returns a future that completes once the outcomes given so far are recorded. */
  CompletableFuture<Void> recorded();
}
