package dev.tactus.chaos.workload;

import dev.tactus.Ledger;
import dev.tactus.Message;
import dev.tactus.PeerLedger;
import dev.tactus.PendingMessage;
import dev.tactus.Reply;
import dev.tactus.SendException;
import dev.tactus.chaos.history.HistoryEvent;
import dev.tactus.chaos.history.HistoryWriter;
import dev.tactus.chaos.history.MessageId;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Records a workload's sends, outcomes and deliveries in its history, and counts them.
 *
 * <p>Threads: the sending thread, the node's callbacks and the sampler all call it. The counts are
 * atomic, and {@link HistoryWriter} has its own lock.
 */
final class HistoryRecorder {
  /** One message in so many is confirmed late, which shows a node that confirms it by itself. */
  private static final int HOLD_ONE_IN = 256;

  /** Longer than a confirmation waits for company. */
  private static final int HOLD_MS = 250;

  private static final Executor AFTER_HOLD =
      CompletableFuture.delayedExecutor(HOLD_MS, TimeUnit.MILLISECONDS, Runnable::run);

  private final HistoryWriter history;
  private final boolean hasStore;
  private final AtomicLong sent = new AtomicLong();
  private final AtomicLong ended = new AtomicLong();
  private final AtomicLong delivered = new AtomicLong();
  private final AtomicLong held = new AtomicLong();

  HistoryRecorder(HistoryWriter history, boolean hasStore) {
    this.history = history;
    this.hasStore = hasStore;
  }

  void onSend(HistoryEvent.Send send) {
    history.write(send);
    sent.incrementAndGet();
  }

  void onOutcome(MessageId id, @Nullable Message reply, @Nullable Throwable failure) {
    Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
    if (reply != null) {
      long checksum = WorkloadPayloads.checksum(reply.payload());
      history.write(new HistoryEvent.Confirmed(id, OptionalLong.of(checksum)));
    } else if (cause == null) {
      history.write(hasStore ? new HistoryEvent.Stored(id) : new HistoryEvent.Confirmed(id));
    } else if (cause instanceof SendException known) {
      history.write(
          new HistoryEvent.Failed(id, known.reason().name(), known.mayHaveBeenDelivered()));
    } else {
      history.write(new HistoryEvent.Failed(id, cause.toString(), true));
    }
    ended.incrementAndGet();
  }

  /** Records a delivery, and only then confirms it. A request's reply is its echo. */
  void onMessage(PendingMessage message) {
    String id = WorkloadPayloads.id(message.payload());
    long checksum = WorkloadPayloads.checksum(message.payload());
    boolean inInbox = hasStore && !message.isRequest();
    boolean hold = checksum % HOLD_ONE_IN == 0 && !inInbox && message.timeLeft().isEmpty();
    history.write(
        new HistoryEvent.Deliver(
            id,
            message.sender(),
            message.channel(),
            checksum,
            message.redelivered(),
            hold ? HOLD_MS : 0));
    if (inInbox) {
      message.confirm().thenRun(() -> history.write(new HistoryEvent.Done(id)));
    } else if (hold) {
      held.incrementAndGet();
      AFTER_HOLD.execute(
          () -> {
            answer(message);
            held.decrementAndGet();
          });
    } else {
      answer(message);
    }
    delivered.incrementAndGet();
  }

  private static void answer(PendingMessage message) {
    if (message.isRequest()) {
      message.reply(Reply.of(message.payload()));
    } else {
      message.confirm();
    }
  }

  boolean holdsMessages() {
    return held.get() > 0;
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
              new HistoryEvent.Unconfirmed(peer.messagesUnconfirmed(), peer.bytesUnconfirmed()),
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
