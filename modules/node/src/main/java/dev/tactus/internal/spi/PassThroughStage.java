package dev.tactus.internal.spi;

import dev.tactus.internal.idempotency.RecoveredSend;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.SavedBudget;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The stage of a node without a store. It hands each batch on at once, and holds nothing. */
public final class PassThroughStage implements StorageStage {
  private @Nullable StageContext context;

  @Override
  public boolean isDurable() {
    return false;
  }

  @Override
  public SendQuota quota() {
    return SendQuota.NONE;
  }

  @Override
  public void start(StageContext context) {
    this.context = context;
  }

  @Override
  public void submit(OutboundBatch batch) {
    context().endpoint().submit(batch);
  }

  @Override
  public void deliver(Delivery delivery, Confirmer confirmer) {
    context().application().deliver(delivery, confirmer);
  }

  @Override
  public void flush(String peer) {
    context().endpoint().flush(peer);
  }

  @Override
  public void onPeerEvent(String peer, PeerEvent event) {
    // It has no room to share out.
  }

  @Override
  public void onRolledBack(String peer, long epochMask) {
    // No message outlives the process, so the endpoint's own mask is enough.
  }

  @Override
  public @Nullable SavedBudget savedBudget(String link) {
    return null;
  }

  @Override
  public void saveBudget(String link, SavedBudget spent) {
    // Each process starts with the whole budget.
  }

  @Override
  public List<RecoveredSend> takeRecoveredSends() {
    return List.of();
  }

  @Override
  public void drain() {
    // All open messages are the endpoint's.
  }

  @Override
  public CompletableFuture<Void> close() {
    return CompletableFuture.completedFuture(null);
  }

  private StageContext context() {
    return Objects.requireNonNull(context, "the node has not started");
  }
}
