package dev.tactus.chaos.workload;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import dev.tactus.PendingMessage;
import dev.tactus.SendException;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Records a workload's sends, outcomes and deliveries in its history, and counts them.
 *
 * <p>Threads: the sending thread, the node's callbacks and the sampler all call it. The counts are
 * atomic, and {@link HistoryWriter} has its own lock.
 */
final class HistoryRecorder {
  private final HistoryWriter history;
  private final boolean hasStore;
  private final AtomicLong sent = new AtomicLong();
  private final AtomicLong ended = new AtomicLong();
  private final AtomicLong delivered = new AtomicLong();

  HistoryRecorder(HistoryWriter history, boolean hasStore) {
    this.history = history;
    this.hasStore = hasStore;
  }

  void onSend(HistoryEvent.Send send) {
    history.write(send);
    sent.incrementAndGet();
  }

  void onOutcome(MessageId id, @Nullable Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause == null) {
      history.write(hasStore ? new HistoryEvent.Stored(id) : new HistoryEvent.Confirmed(id));
    } else if (cause instanceof SendException known) {
      history.write(
          new HistoryEvent.Failed(id, known.reason().name(), known.mayHaveBeenDelivered()));
    } else {
      history.write(new HistoryEvent.Failed(id, cause.toString(), true));
    }
    ended.incrementAndGet();
  }

  /** Records a delivery, and only then confirms it. */
  void onMessage(PendingMessage message) {
    byte[] payload = message.payload();
    String id = WorkloadPayloads.id(payload);
    history.write(
        new HistoryEvent.Deliver(
            id,
            message.sender(),
            message.channel(),
            WorkloadPayloads.checksum(payload),
            message.redelivered()));
    CompletableFuture<Void> recorded = message.confirm();
    if (hasStore) {
      recorded.thenRun(() -> history.write(new HistoryEvent.Done(id)));
    }
    delivered.incrementAndGet();
  }

  void recordLedger(Ledger ledger) {
    for (PeerLedger peer : ledger.peers().values()) {
      Map<String, Long> purposes = peer.datagramsByPurpose();
      long data =
          purposes.getOrDefault("firstSend", 0L)
              + purposes.getOrDefault("repeat", 0L)
              + purposes.getOrDefault("repair", 0L);
      history.write(
          new HistoryEvent.Ledger(
              peer.name(),
              new HistoryEvent.Traffic(peer.datagramsReceived(), peer.datagramsSent(), data),
              peer.messagesConfirmed(),
              rounded(peer.totalCost()),
              rounded(peer.requestedHeartbeatMs())));
    }
  }

  private static double rounded(double value) {
    return Double.isFinite(value) ? Math.rint(value * 100) / 100 : 0;
  }

  ChaosWorkload.Progress progress() {
    long over = ended.get();
    long begun = sent.get();
    return new ChaosWorkload.Progress(begun, begun - over, delivered.get());
  }
}
