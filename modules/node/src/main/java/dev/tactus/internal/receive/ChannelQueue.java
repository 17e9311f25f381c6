package dev.tactus.internal.receive;

import dev.tactus.protocol.api.Time;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The waiting messages of one sender on one channel. At any time it is served by one handler
 * thread, backing off before a retry, parked, or empty with leases outstanding. The {@link
 * Dispatcher}'s lock guards it.
 */
final class ChannelQueue {
  final ChannelFilter key;

  /** The filters that match it, narrowest first. */
  final List<ChannelFilter> filters;

  boolean parked;

  private final Queue<InboundBatch> batches = new ArrayDeque<>(2);
  private long batchedMessages;

  /** Made for the first lease. Its waiting messages go ahead of the batches. */
  private @Nullable ChannelLeases leases;

  ChannelQueue(ChannelFilter key) {
    this.key = key;
    filters = key.andWider();
  }

  /** Appends a batch, and returns whether it is the only one. */
  boolean add(InboundBatch batch) {
    batches.add(batch);
    batchedMessages += batch.count;
    return batches.size() == 1;
  }

  boolean hasBatch() {
    return !batches.isEmpty();
  }

  InboundBatch head() {
    return batches.element();
  }

  void removeHeadIfConsumed() {
    if (!head().hasNext()) {
      batchedMessages -= batches.remove().count;
    }
  }

  boolean isEmpty() {
    return batches.isEmpty() && firstWaiting() == null;
  }

  long size() {
    long consumed = batches.isEmpty() ? 0 : head().nextIndex();
    return batchedMessages - consumed + (leases == null ? 0 : leases.countWaiting());
  }

  /** Whether its next message has a deadline. It must not be empty. */
  boolean mayExpire() {
    Lease first = firstWaiting();
    return (first == null ? head().delivery : first.delivery).deadlineNs() != Time.NEVER;
  }

  /** When its next message arrived. It must not be empty. */
  long oldestArrivalNs() {
    Lease first = firstWaiting();
    return first == null ? head().arrivedNs : first.arrivedNs;
  }

  /** Drops the expired and withdrawn messages at the front, and returns whether there were any. */
  boolean dropExpired() {
    boolean any = false;
    // A lease that expires removes itself.
    for (Lease first = firstWaiting(); first != null; first = firstWaiting()) {
      if (!first.dropIfExpired()) {
        return any;
      }
      any = true;
    }
    while (!batches.isEmpty() && head().dropNextIfUnwanted()) {
      removeHeadIfConsumed();
      any = true;
    }
    return any;
  }

  ChannelLeases leases() {
    if (leases == null) {
      leases = new ChannelLeases(key);
    }
    return leases;
  }

  @Nullable Lease firstWaiting() {
    return leases == null ? null : leases.firstWaiting();
  }

  boolean isLeased() {
    return leases != null && leases.isAnyHeld();
  }
}
