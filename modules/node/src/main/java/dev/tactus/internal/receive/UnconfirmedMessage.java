package dev.tactus.internal.receive;

import dev.tactus.PendingMessage;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Verdicts;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** A message that passes on the application's first verdict, and no other. */
final class UnconfirmedMessage extends InboundMessage implements PendingMessage {
  private final Verdicts verdicts;
  private boolean judged;

  UnconfirmedMessage(InboundBatch batch, int index) {
    super(batch, index);
    verdicts = batch.verdicts;
  }

  @Override
  public CompletableFuture<Void> confirm() {
    if (isFirstVerdict()) {
      verdicts.confirm(delivery, index, index + 1);
    }
    return verdicts.recorded();
  }

  @Override
  public CompletableFuture<Void> reject(String reason) {
    Objects.requireNonNull(reason);
    if (isFirstVerdict()) {
      verdicts.reject(delivery, index, reason);
    }
    return verdicts.recorded();
  }

  @Override
  public boolean dropIfExpired() {
    boolean expired = NanoClock.hasPassed(delivery.deadlineNs());
    if (expired && isFirstVerdict()) {
      verdicts.expire(delivery, index);
    }
    return expired;
  }

  synchronized boolean isFirstVerdict() {
    boolean first = !judged;
    judged = true;
    return first;
  }
}
