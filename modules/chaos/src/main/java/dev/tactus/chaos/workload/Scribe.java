package dev.tactus.chaos.workload;

import dev.tactus.Ledger;
import dev.tactus.PeerLedger;
import dev.tactus.PendingMessage;
import dev.tactus.SendException;
import dev.tactus.chaos.history.Event;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Writes what a workload's node does into its history, and counts it. Any thread may use it. */
final class Scribe {
  private final HistoryWriter history;
  private final boolean stores;
  private final AtomicLong sent = new AtomicLong();
  private final AtomicLong ended = new AtomicLong();
  private final AtomicLong delivered = new AtomicLong();

  Scribe(HistoryWriter history, boolean stores) {
    this.history = history;
    this.stores = stores;
  }

  void onSend(Event.Send send) {
    history.write(send);
    sent.incrementAndGet();
  }

  void onOutcome(MessageId id, @Nullable Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (cause == null) {
      history.write(stores ? new Event.Stored(id) : new Event.Confirmed(id));
    } else if (cause instanceof SendException known) {
      history.write(new Event.Failed(id, known.reason().name(), known.mayHaveBeenDelivered()));
    } else {
      history.write(new Event.Failed(id, cause.toString(), true));
    }
    ended.incrementAndGet();
  }

  /** Writes a message down, and only then confirms it. */
  void take(PendingMessage message) {
    byte[] payload = message.payload();
    String id = Payloads.id(payload);
    history.write(
        new Event.Deliver(
            id, message.sender(), message.channel(), Payloads.sum(payload), message.redelivered()));
    CompletableFuture<Void> recorded = message.confirm();
    if (stores) {
      recorded.thenRun(() -> history.write(new Event.Done(id)));
    }
    delivered.incrementAndGet();
  }

  void sample(Ledger ledger) {
    for (PeerLedger peer : ledger.peers().values()) {
      Map<String, Long> purposes = peer.datagramsByPurpose();
      long data = purposes.getOrDefault("firstSend", 0L) + purposes.getOrDefault("repeat", 0L);
      history.write(
          new Event.Ledger(
              peer.name(),
              new Event.Traffic(peer.datagramsReceived(), peer.datagramsSent(), data),
              peer.messagesConfirmed(),
              rounded(peer.totalCost()),
              rounded(peer.requestedHeartbeatMs())));
    }
  }

  private static double rounded(double value) {
    return Double.isFinite(value) ? Math.rint(value * 100) / 100 : 0;
  }

  Workload.Progress progress() {
    long over = ended.get();
    long begun = sent.get();
    return new Workload.Progress(begun, begun - over, delivered.get());
  }
}
