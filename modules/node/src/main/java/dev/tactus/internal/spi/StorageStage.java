package dev.tactus.internal.spi;

import dev.tactus.internal.idempotency.RecoveredSend;
import dev.tactus.protocol.api.PeerEvent;
import dev.tactus.protocol.api.SavedBudget;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The stage between the application and the endpoint, which each message passes in either
 * direction: an open store, or else a {@link PassThroughStage}. It is called on the I/O thread,
 * unless a method says otherwise.
 */
public interface StorageStage extends OutboundSink, InboundSink {
  /**
   * Whether it stores messages, and so takes them whether or not the application does. Any thread.
   */
  boolean isDurable();

  SendQuota quota();

  /** Starts to send and deliver what it holds. This comes before any message. */
  void start(StageContext context);

  /** The application is blocked on what it sent to this peer. */
  void flush(String peer);

  /** Comes before those who wait for the {@link SendQuota} are looked at again. */
  void onPeerEvent(String peer, PeerEvent event);

  /** The node was restored from a snapshot, and now masks its epochs toward this peer. */
  void onRolledBack(String peer, long epochMask);

  /**
   * Returns what an earlier process had spent of a budget, if it is known. Before the start.
   *
   * @param link the name of the link whose budget it is, or empty for the node's
   */
  @Nullable SavedBudget savedBudget(String link);

  /** Keeps what is spent of that budget for the next process. */
  void saveBudget(String link, SavedBudget spent);

  /** Returns, once, the sends with an idempotency key that earlier processes left. Any thread. */
  List<RecoveredSend> takeRecoveredSends();

  /** The node is closing: what nobody waits for stays on disk. Any thread. */
  void drain();

  /**
   * Records the last acknowledgements, settles every batch, and releases the disk. The future does
   * not wait long for a disk that is stalled. Any thread may call it after a failed start.
   */
  CompletableFuture<Void> close();
}
