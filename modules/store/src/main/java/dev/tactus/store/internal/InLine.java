package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.internal.spi.Acknowledger;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import dev.tactus.store.internal.disk.Queue;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * A channel of the inbox: it stores what is new, confirms it to the sender, and offers it to the
 * application. What finds no room waits unconfirmed, which holds the sender back.
 */
final class InLine extends Line {
  /** A delivery, of which the messages before {@code next} have their verdict. */
  private static final class Arrival {
    final Delivery delivery;
    final Acknowledger sender;
    int next;

    /**
     * Whether it may be on disk already. An unmarked one with a known id is from a restored sender.
     */
    boolean mayRepeat;

    Arrival(Delivery delivery, Acknowledger sender) {
      this.delivery = delivery;
      this.sender = sender;
      mayRepeat = delivery.possiblySeen();
    }
  }

  private final Deque<Arrival> incoming = new ArrayDeque<>();
  private final Recorder recorder;
  private long restEndNs = Time.NEVER;

  /** Whether the last commit failed, so that the next should only delete, which may make room. */
  private boolean shy;

  InLine(Desk desk, Queue queue, ReadAhead readAhead, Recorder recorder) {
    super(desk, queue, readAhead);
    this.recorder = recorder;
  }

  void deliver(Delivery delivery, Acknowledger sender) {
    incoming.add(new Arrival(delivery, sender));
    if (restEndNs == Time.NEVER) {
      desk.commitWithin(0);
    }
  }

  @Override
  List<Entry> admit(Transaction transaction) throws SQLException {
    List<Entry> entries = new ArrayList<>();
    if (shy || desk.health.damage() != null) {
      return entries;
    }
    long room = desk.holdings.room(address);
    for (Arrival arrival : incoming) {
      int before = entries.size();
      if (!admit(transaction, arrival, entries, room)) {
        restEndNs = NanoClock.nowNs() + Desk.REST_NS;
        return entries;
      }
      for (Entry entry : entries.subList(before, entries.size())) {
        room -= entry.cost();
      }
    }
    restEndNs = Time.NEVER;
    return entries;
  }

  /** Returns whether all of the arrival found room. */
  private boolean admit(Transaction transaction, Arrival arrival, List<Entry> entries, long room)
      throws SQLException {
    Delivery delivery = arrival.delivery;
    long epoch = delivery.origin().epoch();
    RangeSet seen = desk.database.seen.of(address, epoch);
    boolean expired = NanoClock.hasPassed(delivery.deadlineNs());
    long nowNs = desk.clock.nowNs();
    long deadlineNs = desk.clock.fromNode(delivery.deadlineNs());
    RangeSet dropped = new RangeSet();
    int index = arrival.next;
    for (; index < delivery.count(); index++) {
      long sequence = delivery.firstSequence() + index;
      byte[] payload = delivery.payloads().get(index);
      if (arrival.mayRepeat && seen.contains(sequence)) {
        continue;
      }
      if (expired) {
        dropped.add(index, index + 1L);
        continue;
      }
      room -= Entry.cost(payload.length);
      if (room < 0 || transaction.take(Entry.cost(payload.length), 0) != Transaction.Room.THERE) {
        break;
      }
      seen.add(sequence, sequence + 1);
      entries.add(
          new Entry(
              takePosition(),
              epoch,
              sequence,
              nowNs,
              deadlineNs,
              0,
              delivery.possiblySeen(),
              payload));
    }
    int reached = index;
    transaction.then(() -> answer(arrival, reached, dropped));
    if (reached == delivery.count() && delivery.floor() > 0) {
      seen.add(0, delivery.floor());
    }
    return reached == delivery.count();
  }

  private void answer(Arrival arrival, int reached, RangeSet dropped) {
    Delivery delivery = arrival.delivery;
    dropped.forEachAbsent(
        arrival.next,
        reached,
        (from, to) -> arrival.sender.confirm(delivery, (int) from, (int) to));
    for (int i = arrival.next; i < reached && !dropped.isEmpty(); i++) {
      if (dropped.contains(i)) {
        arrival.sender.expire(delivery, i);
      }
    }
    arrival.next = reached;
    if (reached == delivery.count()) {
      incoming.remove();
    }
  }

  @Override
  void onCommitFailed(SendException cause) {
    incoming.forEach(arrival -> arrival.mayRepeat = true);
    if (!incoming.isEmpty() && !shy) {
      shy = true;
      restEndNs = NanoClock.nowNs() + 2 * Desk.REST_NS;
    }
  }

  @Override
  int appetite() {
    return Integer.MAX_VALUE;
  }

  @Override
  void handOn(List<Entry> entries) {
    int from = 0;
    for (int to = 1; to <= entries.size(); to++) {
      if (to == entries.size() || !follows(entries.get(to - 1), entries.get(to))) {
        new Offer(this, List.copyOf(entries.subList(from, to)), recorder).make();
        from = to;
      }
    }
  }

  private boolean follows(Entry one, Entry next) {
    return next.epoch() == one.epoch()
        && next.sequence() == one.sequence() + 1
        && next.deadlineNs() == one.deadlineNs()
        && isMarked(next) == isMarked(one);
  }

  @Override
  void fail(Entry entry, DeadLetters.Death death) {
    bury(entry, death);
  }

  @Override
  boolean hasBusiness() {
    return !incoming.isEmpty();
  }

  @Override
  long dueNs() {
    return restEndNs;
  }

  @Override
  void onTime(long nowNs) {
    if (restEndNs <= nowNs) {
      restEndNs = Time.NEVER;
      shy = false;
      desk.commitWithin(0);
    }
  }
}
