package dev.tactus.internal.receive;

import dev.tactus.PendingMessage;
import dev.tactus.Reply;
import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Confirmer;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * A message that the application confirms itself. Any thread may; its monitor lets only the first
 * verdict through.
 */
class UnconfirmedMessage extends InboundMessage implements PendingMessage {
  private final Confirmer confirmer;
  private boolean settled;

  UnconfirmedMessage(InboundBatch batch, int index) {
    super(batch, index);
    confirmer = batch.confirmer;
  }

  @Override
  public CompletableFuture<Void> confirm() {
    if (trySettle()) {
      confirmer.confirm(delivery, index, index + 1);
    }
    return confirmer.recorded();
  }

  @Override
  public CompletableFuture<Void> reply(Reply reply) {
    Objects.requireNonNull(reply);
    try {
      if (trySettle()) {
        confirmer.reply(delivery, index, reply, false);
      }
      return confirmer.recorded();
    } catch (SendException refusal) {
      return CompletableFuture.failedFuture(refusal);
    }
  }

  @Override
  public CompletableFuture<Void> reject(String reason) {
    Objects.requireNonNull(reason);
    if (trySettle()) {
      confirmer.reject(delivery, index, reason);
    }
    return confirmer.recorded();
  }

  @Override
  public boolean dropIfExpired() {
    boolean expired = NanoClock.hasPassed(delivery.deadlineNs());
    if (expired && trySettle()) {
      confirmer.expire(delivery, index);
    }
    return expired;
  }

  synchronized boolean trySettle() {
    boolean first = !settled;
    settled = true;
    return first;
  }
}
