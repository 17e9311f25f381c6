package dev.tactus.internal.receive;

import dev.tactus.PendingMessage;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Acknowledger;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/**
 * A message that the application confirms itself. Any thread may; only the first verdict counts.
 */
class UnconfirmedMessage extends InboundMessage implements PendingMessage {
  private final Acknowledger verdicts;
  private boolean settled;

  UnconfirmedMessage(InboundBatch batch, int index) {
    super(batch, index);
    verdicts = batch.verdicts;
  }

  @Override
  public CompletableFuture<Void> confirm() {
    if (trySettle()) {
      verdicts.confirm(delivery, index, index + 1);
    }
    return verdicts.recorded();
  }

  @Override
  public CompletableFuture<Void> reject(String reason) {
    Objects.requireNonNull(reason);
    if (trySettle()) {
      verdicts.reject(delivery, index, reason);
    }
    return verdicts.recorded();
  }

  @Override
  public boolean dropIfExpired() {
    boolean expired = NanoClock.hasPassed(delivery.deadlineNs());
    if (expired && trySettle()) {
      verdicts.expire(delivery, index);
    }
    return expired;
  }

  synchronized boolean trySettle() {
    boolean first = !settled;
    settled = true;
    return first;
  }
}
