package dev.tactus.internal.receive;

import dev.tactus.protocol.api.Time;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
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

  /** Messages whose lease ended without a verdict. They go first, in their original order. */
  private @Nullable Queue<Lease> released;

  private int leased;

  /** The consumer that holds all outstanding leases, if there is just one. */
  private @Nullable LeaseConsumer soleHolder;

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

  InboundBatch head() {
    return batches.element();
  }

  void removeHeadIfConsumed() {
    if (!head().hasNext()) {
      batchedMessages -= batches.remove().count;
    }
  }

  boolean isEmpty() {
    return batches.isEmpty() && firstReleased() == null;
  }

  long size() {
    long consumed = batches.isEmpty() ? 0 : head().nextIndex();
    return batchedMessages - consumed + (released == null ? 0 : released.size());
  }

  /** Whether its next message has a deadline. It must not be empty. */
  boolean mayExpire() {
    Lease first = firstReleased();
    return (first == null ? head().delivery : first.delivery).deadlineNs() != Time.NEVER;
  }

  /** When its next message arrived. It must not be empty. */
  long oldestArrivalNs() {
    Lease first = firstReleased();
    return first == null ? head().arrivedNs : first.arrivedNs;
  }

  /** Drops the expired and withdrawn messages at the front, and returns whether there were any. */
  boolean dropExpired() {
    boolean any = false;
    // A lease that expires removes itself.
    for (Lease first = firstReleased(); first != null; first = firstReleased()) {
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

  @Nullable Lease firstReleased() {
    return released == null ? null : released.peek();
  }

  boolean isLeased() {
    return leased > 0;
  }

  boolean isAvailableTo(LeaseConsumer consumer) {
    return leased == 0 || soleHolder == consumer || !consumer.isOrdered();
  }

  void startLease(Lease lease, LeaseConsumer consumer) {
    detach(lease);
    soleHolder = leased == 0 || soleHolder == consumer ? consumer : null;
    leased++;
    lease.holder = consumer;
  }

  /** Ends a lease, and queues its message again. */
  void release(Lease lease) {
    detach(lease);
    if (released == null) {
      released = new PriorityQueue<>(1, Comparator.comparingLong(each -> each.order));
    }
    lease.released = true;
    released.add(lease);
  }

  /** Takes a message from its holder, or else out of the released ones. */
  void detach(Lease lease) {
    if (lease.holder != null) {
      lease.holder = null;
      soleHolder = --leased == 0 ? null : soleHolder;
    } else if (lease.released && released != null) {
      released.remove(lease);
    }
  }
}
