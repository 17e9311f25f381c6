package dev.tactus.internal.receive;

import dev.tactus.Source;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.protocol.api.Time;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Leases the messages of the {@link Dispatcher}'s parked streams to competing consumers, each to
 * one at a time. The messages of one stream and ordering key stay with their consumer while that
 * holds any of them, so those that it releases are still the next to be delivered. A consumer that
 * selects only some keys passes over the other messages, which keep their order.
 *
 * <p>Threads: all public methods and all calls of consumers run on the single thread of the given
 * executor, to which the dispatcher hands each stream that it parks. Streams, leases and receipts
 * are guarded by the dispatcher's lock. That is released before a consumer gets a message, so a
 * slow consumer never delays the I/O thread.
 */
public final class LeaseTable {
  /**
   * The counts at one moment.
   *
   * @param reoffered how many leases have ended without a verdict, since the start
   * @param oldestWaitMs the age of the oldest waiting message
   */
  public record Stats(long waiting, long leased, long reoffered, double oldestWaitMs) {}

  /** Flow control counts a message's bytes alone, and one that is passed over takes more. */
  private static final int MAX_PASSED_OVER = 16_384;

  private final Dispatcher dispatcher;
  private final Function<Map<String, String>, String> orderingKey;
  private final Executor thread;
  private final FilterIndex<LeaseConsumer> consumers = new FilterIndex<>();
  private final Map<String, Lease> receipts = new HashMap<>();
  private final long createdNs = NanoClock.nowNs();
  private long nextOrder;
  private long leased;
  private long reoffered;
  private boolean stopped;

  /**
   * Makes a table for a node's {@code messages()}.
   *
   * @param orderingKey makes a message's key of its headers
   */
  public LeaseTable(
      Source messages, Executor thread, Function<Map<String, String>, String> orderingKey) {
    this.orderingKey = orderingKey;
    dispatcher = ((FilteredSource) messages).dispatcher();
    this.thread = thread;
  }

  /** Takes over all streams that no subscription selects. Any thread may call this. */
  public void start() {
    dispatcher.leaseTo(this);
  }

  /** Leases nothing more. What waits stays with its senders, for the next process. */
  public void stop() {
    stopped = true;
  }

  /** Leases to a consumer what waits and what arrives, until it is full or is unregistered. */
  public void register(LeaseConsumer consumer) {
    if (!consumer.hasCapacity()) {
      return;
    }
    consumers.add(consumer.filters(), consumer);
    for (ChannelFilter filter : consumer.filters()) {
      // An offer moves its stream to the back, so each stream is offered once.
      for (int left = dispatcher.countParked(filter); left > 0 && consumer.hasCapacity(); left--) {
        offer(dispatcher.firstParked(filter));
      }
    }
  }

  /** Leases nothing more to a consumer. It keeps what it holds. */
  public void unregister(LeaseConsumer consumer) {
    consumers.remove(consumer.filters(), consumer);
  }

  /** Ends those of the leases that this consumer still holds, and redelivers their messages. */
  public void release(LeaseConsumer consumer, Collection<Lease> leases) {
    Set<ChannelQueue> streams = new LinkedHashSet<>();
    synchronized (dispatcher) {
      for (Lease lease : leases) {
        if (lease.holder == consumer) {
          lease.stream.leases().release(lease);
          streams.add(lease.stream);
          leased--;
          reoffered++;
        }
      }
      streams.forEach(dispatcher::requeue);
    }
    streams.forEach(this::offer);
  }

  /** Returns the id by which {@link #find} knows a message until it is settled. */
  public String receipt(Lease lease) {
    String id = lease.id();
    synchronized (dispatcher) {
      if (!lease.settled) {
        lease.receipt = id;
        receipts.put(id, lease);
      }
    }
    return id;
  }

  public @Nullable Lease find(String receipt) {
    synchronized (dispatcher) {
      return receipts.get(receipt);
    }
  }

  public boolean hasLeases() {
    return leased > 0;
  }

  /** Drops the expired messages at the front of each stream, and counts what is left. */
  public Stats stats() {
    synchronized (dispatcher) {
      dispatcher.dropExpired();
      long nowNs = NanoClock.nowNs();
      long waiting = 0;
      long oldestNs = nowNs;
      for (ChannelQueue stream : dispatcher.allParked(ChannelFilter.ALL)) {
        waiting += stream.size();
        oldestNs = Math.min(oldestNs, Math.max(createdNs, stream.oldestArrivalNs()));
      }
      return new Stats(waiting, leased, reoffered, Time.toMs(nowNs - oldestNs));
    }
  }

  /** Called on any thread, with the dispatcher's lock held. */
  void onParked(ChannelQueue stream) {
    thread.execute(() -> offer(stream));
  }

  /** Removes a message that was confirmed or rejected, which may free its key for others. */
  void settle(Lease lease) {
    LeaseConsumer holder = lease.holder;
    boolean freed;
    synchronized (dispatcher) {
      freed = remove(lease) && !lease.stream.leases().isHeld(lease.key);
      if (freed) {
        dispatcher.requeue(lease.stream);
      }
    }
    if (holder != null) {
      leased--;
      holder.onSettled(lease);
    }
    if (freed) {
      offer(lease.stream);
    }
  }

  /** Returns false if the message was settled before. The caller holds the dispatcher's lock. */
  boolean remove(Lease lease) {
    if (lease.settled) {
      return false;
    }
    lease.settled = true;
    lease.stream.leases().detach(lease);
    if (lease.receipt != null) {
      receipts.remove(lease.receipt, lease);
    }
    return true;
  }

  private void offer(@Nullable ChannelQueue stream) {
    while (stream != null && leaseNext(stream)) {
      // Each round takes the lock anew, so that the I/O thread can get in between.
    }
  }

  /** Leases the stream's next message, or moves it to the back and returns false. */
  private boolean leaseNext(ChannelQueue stream) {
    Match match;
    boolean wasFree;
    synchronized (dispatcher) {
      if (!stream.parked) {
        return false;
      }
      stream.dropExpired();
      match = stopped ? null : match(stream);
      if (match == null) {
        dispatcher.requeue(stream);
        return false;
      }
      wasFree = !stream.leases().isHeld(match.lease().key);
      stream.leases().start(match.lease(), match.consumer());
      if (stream.isEmpty()) {
        dispatcher.requeue(stream);
      }
    }
    leased++;
    LeaseConsumer consumer = match.consumer();
    consumer.onLease(match.lease());
    if (!consumer.hasCapacity()) {
      unregister(consumer);
    } else if (wasFree) {
      for (ChannelFilter filter : stream.filters) {
        consumers.moveToBack(filter, consumer);
      }
    }
    return true;
  }

  private record Match(LeaseConsumer consumer, Lease lease) {}

  private @Nullable Match match(ChannelQueue stream) {
    for (ChannelFilter filter : stream.filters) {
      for (LeaseConsumer consumer : consumers.get(filter)) {
        Lease next = consumer.hasCapacity() ? nextFor(consumer, stream) : null;
        if (next != null) {
          return new Match(consumer, next);
        }
      }
    }
    return null;
  }

  /** Returns the first message that a consumer selects, unless another consumer has its key. */
  private @Nullable Lease nextFor(LeaseConsumer consumer, ChannelQueue stream) {
    ChannelLeases leases = stream.leases();
    Lease waiting = leases.firstWaiting(consumer.selector());
    if (waiting != null) {
      return leases.isAvailable(waiting.key, consumer) ? waiting : null;
    }
    while (stream.hasBatch()) {
      InboundBatch batch = stream.head();
      if (batch.dropNextIfUnwanted()) {
        stream.removeHeadIfConsumed();
        continue;
      }
      String key = orderingKey.apply(batch.nextHeaders());
      if (consumer.selector().selects(stream.key, key)) {
        return leases.isAvailable(key, consumer) ? new Lease(this, stream, nextOrder++, key) : null;
      }
      if (leases.countWaiting() >= MAX_PASSED_OVER) {
        break;
      }
      leases.passOver(new Lease(this, stream, nextOrder++, key));
    }
    return null;
  }
}
