package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Confirmer;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.internal.disk.MessageBytes;
import dev.tactus.store.internal.disk.MessageRow;
import dev.tactus.store.internal.disk.QueueRow;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * A channel of the inbox: it stores what is new, confirms it to the sender, and delivers it to the
 * application. What finds no room waits unconfirmed, which holds the sender back.
 */
final class InboxQueue extends DurableQueue {
  /** A delivery, of which the messages before {@code next} have their outcome. */
  private static final class Arrival {
    final Delivery delivery;
    final Confirmer sender;
    int next;

    /** Whether it may be on disk already. If not, a known id comes from a restored sender. */
    boolean mayRepeat;

    Arrival(Delivery delivery, Confirmer sender) {
      this.delivery = delivery;
      this.sender = sender;
      mayRepeat = delivery.possiblySeen();
    }
  }

  private final Deque<Arrival> incoming = new ArrayDeque<>();

  /** What the open commit may still add to this channel. */
  private long room;

  /** Whether the last commit failed, so that the next should only delete, which may make room. */
  private boolean deleteOnly;

  InboxQueue(WriterContext ctx, QueueRow row, ReadAheadBudget readAhead) {
    super(ctx, row, readAhead);
  }

  void deliver(Delivery delivery, Confirmer sender) {
    incoming.add(new Arrival(delivery, sender));
    if (retryAtNs == Time.NEVER) {
      ctx.commitWithin(0);
    }
  }

  @Override
  List<MessageRow> admit(GroupCommit commit) throws SQLException {
    List<MessageRow> rows = new ArrayList<>();
    if (deleteOnly || ctx.health.corruption() != null) {
      return rows;
    }
    room = ctx.usage.room(key);
    for (Arrival arrival : incoming) {
      if (!admit(commit, arrival, rows)) {
        retryAtNs = NanoClock.nowNs() + WriterContext.BACKOFF_NS;
        return rows;
      }
    }
    retryAtNs = Time.NEVER;
    return rows;
  }

  /** Returns whether all of the arrival found room. */
  private boolean admit(GroupCommit commit, Arrival arrival, List<MessageRow> rows)
      throws SQLException {
    Delivery delivery = arrival.delivery;
    long epoch = delivery.origin().epoch();
    RangeSet seen = ctx.database.dedup.of(key, epoch);
    boolean late = NanoClock.hasPassed(delivery.deadlineNs());
    boolean marked = delivery.possiblySeen();
    long nowNs = ctx.clock.nowNs();
    long deadlineNs = ctx.clock.fromNode(delivery.deadlineNs());
    RangeSet expired = new RangeSet();
    int index = arrival.next;
    for (; index < delivery.count(); index++) {
      long sequence = delivery.firstSequence() + index;
      if (arrival.mayRepeat && seen.contains(sequence)) {
        continue;
      }
      if (late) {
        expired.add(index, index + 1L);
        continue;
      }
      long cost = delivery.payloads().weight(index, index + 1);
      room -= cost;
      if (room < 0 || commit.reserve(key, cost) != GroupCommit.Admission.GRANTED) {
        break;
      }
      seen.add(sequence, sequence + 1);
      var bytes = MessageBytes.of(delivery.payloads().get(index), delivery.hasMetadata());
      rows.add(
          new MessageRow(
              nextPosition++, epoch, sequence, nowNs, deadlineNs, 0, marked, null, bytes));
    }
    int reached = index;
    commit.onSuccess(() -> acknowledge(arrival, reached, expired));
    if (reached == delivery.count() && delivery.floor() > 0) {
      seen.add(0, delivery.floor());
    }
    return reached == delivery.count();
  }

  private void acknowledge(Arrival arrival, int reached, RangeSet expired) {
    Delivery delivery = arrival.delivery;
    Confirmer sender = arrival.sender;
    expired.forEachAbsent(
        arrival.next, reached, (from, to) -> sender.confirm(delivery, (int) from, (int) to));
    for (long i = expired.nextPresent(0); i < reached; i = expired.nextPresent(i + 1)) {
      sender.expire(delivery, (int) i);
    }
    arrival.next = reached;
    if (reached == delivery.count()) {
      incoming.remove();
    }
  }

  @Override
  void onCommitFailed(SendException cause) {
    incoming.forEach(arrival -> arrival.mayRepeat = true);
    if (!incoming.isEmpty() && !deleteOnly) {
      deleteOnly = true;
      retryAtNs = NanoClock.nowNs() + 2 * WriterContext.BACKOFF_NS;
    }
  }

  @Override
  void handOn(List<StoredBatch> batches) {
    batches.forEach(batch -> new InboxDelivery(this, batch).deliver());
  }

  @Override
  boolean hasPendingWork() {
    return !incoming.isEmpty();
  }

  @Override
  void onTime(long nowNs) {
    if (retryAtNs <= nowNs) {
      retryAtNs = Time.NEVER;
      deleteOnly = false;
      ctx.commitWithin(0);
    }
  }
}
