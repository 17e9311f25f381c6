package dev.tactus.store.internal;

import dev.tactus.SendException;
import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.api.Names;
import dev.tactus.protocol.api.Time;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.Database;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import dev.tactus.store.internal.disk.Messages;
import dev.tactus.store.internal.disk.Mishaps;
import dev.tactus.store.internal.disk.Queue;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One channel's queue in one direction. A message is added at its end, is held in memory while it
 * is sent or offered, and is finished by its outcome, after which the next commit deletes it.
 */
abstract class Line {
  private static final Logger LOG = LoggerFactory.getLogger(Line.class);

  /** Reading pauses while so many bytes of dead letters wait for a commit. */
  private static final long MOST_DYING_BYTES = 1 << 20;

  private static final long DISCARD_BYTES = 16 << 20;

  final Desk desk;
  final Address address;

  private final ReadAhead readAhead;
  private final LogRateLimiter complaints = new LogRateLimiter();
  private final Departures finished = new Departures();

  /** What the last commit added, which need not be read back. */
  private List<Entry> fresh = List.of();

  private Queue queue;
  private long nextPosition;

  private long heldBytes;

  /** The cost of the message at the cursor, if it was found too large to take. */
  private long blockedCost;

  /** The next position to read. */
  private long cursor;

  /** Messages below this position may have been handed on before. */
  private long markedEnd;

  private boolean unreadable;

  Line(Desk desk, Queue queue, ReadAhead readAhead) {
    this.desk = desk;
    this.queue = queue;
    this.readAhead = readAhead;
    address = queue.address();
    nextPosition = queue.endPosition();
    markedEnd = queue.endPosition();
  }

  /** Chooses which of the messages that have come in are added, and what follows from that. */
  abstract List<Entry> admit(Transaction transaction) throws SQLException;

  /** The commit failed for this cause, so nothing was added. */
  abstract void onCommitFailed(SendException cause);

  /** A commit has taken the last of its finished messages off the disk. */
  void onAllDeleted() {}

  /** Sends or offers messages, which are held until they are finished. */
  abstract void handOn(List<Entry> entries);

  /** Fails a message that was read and cannot be handed on. */
  abstract void fail(Entry entry, DeadLetters.Death death);

  /** Whether it has messages that have come in and are not on disk, or people to tell. */
  abstract boolean hasBusiness();

  /** Returns how many more messages may be handed on now. */
  abstract int appetite();

  /** Returns when it wants a round, or never. */
  abstract long dueNs();

  /** Runs its timers. */
  abstract void onTime(long nowNs);

  final Queue queue() {
    return queue;
  }

  final long takePosition() {
    return nextPosition++;
  }

  final boolean isMarked(Entry entry) {
    return entry.marked() || entry.position() < markedEnd;
  }

  final boolean isHolding() {
    return heldBytes > 0;
  }

  final boolean hasUnread() {
    return cursor < queue.endPosition() && !unreadable;
  }

  /** Whether only an outcome or a new message can give it something to do. */
  final boolean isWaiting() {
    boolean starved = hasUnread() && !isHolding();
    return finished.messages() == 0 && !hasBusiness() && !starved && dueNs() == Time.NEVER;
  }

  /** Whether it has nothing at all, and can be forgotten. */
  final boolean isVacant() {
    return queue.messages() == 0 && !isHolding() && isWaiting();
  }

  /** Lets go of a held message. It stays on disk. */
  final void release(long cost) {
    hold(-cost);
    desk.active.add(this);
  }

  /** Has a message deleted. */
  final void finish(long position, long cost) {
    if (finished.messages() == 0) {
      desk.commitWithin(Desk.LAZY_NS);
    }
    finished.add(position, cost);
  }

  /** Has a message moved to the dead letters. */
  final void bury(Entry entry, DeadLetters.Death death) {
    finished.addDead(entry, death);
    desk.commitWithin(0);
  }

  /** Reads again from a position, once nothing is held. */
  final void rewind(long position, long seenEnd) {
    cursor = Math.min(cursor, position);
    markedEnd = Math.max(markedEnd, seenEnd);
    blockedCost = 0;
  }

  /** Finishes a batch of the messages that are not yet read, and returns how many. */
  final long discardSome() throws SQLException {
    long before = finished.messages();
    blockedCost = 0;
    readFromDisk(
        (entry, intact) -> {
          cursor = entry.position() + 1;
          if (!finished.contains(entry.position())) {
            finish(entry.position(), entry.cost());
          }
          return finished.bytes() < DISCARD_BYTES;
        });
    return finished.messages() - before;
  }

  /** Writes its deletions, and these additions. */
  final void write(Transaction transaction, List<Entry> additions) throws SQLException {
    Departures.Written gone = finished.write(transaction, desk, queue);
    if (additions.isEmpty() && gone.messages() == 0) {
      return;
    }
    Database database = desk.database;
    long bytes = queue.bytes() - gone.bytes();
    long end = queue.endPosition();
    if (!additions.isEmpty()) {
      database.messages.add(queue, additions);
      bytes += additions.stream().mapToLong(Entry::cost).sum();
      end = additions.get(additions.size() - 1).position() + 1;
    }
    long messages = queue.messages() - gone.messages() + additions.size();
    long oldestNs = messages == 0 ? 0 : database.messages.oldestNs(queue);
    Queue next = new Queue(queue.id(), address, messages, messages == 0 ? 0 : bytes, end, oldestNs);
    database.queues.write(next);
    transaction.then(() -> onWritten(next, additions, gone));
  }

  /** Hands on as many messages as it may. Returns whether it should be asked again at once. */
  final boolean read() {
    List<Entry> justAdded = fresh;
    fresh = List.of();
    Reading reading = new Reading(appetite());
    if (hasUnread() && reading.wants(blockedCost)) {
      try {
        if (justAdded.isEmpty() || justAdded.get(0).position() != cursor) {
          readFromDisk(reading);
        } else {
          readFresh(reading, justAdded);
        }
      } catch (SQLException e) {
        desk.onFailure(e);
        unreadable = Mishaps.isDamage(e);
        desk.commitWithin(Desk.REST_NS);
      }
    }
    if (!reading.taken.isEmpty()) {
      handOn(reading.taken);
    }
    return reading.isLong() && hasUnread();
  }

  private void readFresh(Reading reading, List<Entry> entries) {
    for (Entry entry : entries) {
      if (!reading.visit(entry, true)) {
        return;
      }
    }
  }

  private void readFromDisk(Messages.Visitor reading) throws SQLException {
    desk.watchdog.onStep();
    if (desk.database.messages.read(queue, cursor, reading)) {
      cursor = queue.endPosition();
    }
  }

  /** Notices messages that the sums count and no read found. */
  final void audit() {
    if (cursor >= queue.endPosition()
        && !isHolding()
        && queue.messages() > finished.messages()
        && isWaiting()) {
      desk.health.onFailure(
          Mishaps.damage(queue.messages() + " messages of " + address.describe() + " are missing"));
    }
  }

  private void onWritten(Queue next, List<Entry> additions, Departures.Written gone) {
    queue = next;
    fresh = additions;
    finished.onCommitted(gone);
    desk.holdings.update(next);
    if (finished.messages() == 0) {
      onAllDeleted();
    }
  }

  private void hold(long bytes) {
    readAhead.change(heldBytes, heldBytes + bytes);
    heldBytes += bytes;
  }

  /** One pass over the messages from the cursor on. */
  private final class Reading implements Messages.Visitor {
    private static final long LONG_BYTES = 2 << 20;

    final List<Entry> taken = new ArrayList<>();
    private final long nowNs = desk.clock.nowNs();
    private final boolean absent = desk.holdings.isAbsent(address);
    private final int appetite;
    private long bytes;

    Reading(int appetite) {
      this.appetite = appetite;
    }

    boolean isLong() {
      return bytes >= LONG_BYTES;
    }

    boolean wants(long cost) {
      boolean hungry = taken.size() < appetite && readAhead.allows(heldBytes, cost, absent);
      return hungry && finished.dyingBytes() < MOST_DYING_BYTES && !isLong();
    }

    @Override
    public boolean visit(Entry entry, boolean intact) {
      cursor = entry.position();
      if (!wants(entry.cost())) {
        blockedCost = entry.cost();
        return false;
      }
      blockedCost = 0;
      cursor++;
      bytes += entry.cost();
      if (finished.contains(entry.position())) {
        return true;
      }
      if (!intact) {
        onDamaged(entry);
      } else if (ExpiryQueue.isExpired(entry.deadlineNs(), nowNs)) {
        fail(
            entry,
            new DeadLetters.Death(
                DeadLetter.Reason.EXPIRED,
                "the deadline passed while it was stored",
                isMarked(entry)));
      } else {
        hold(entry.cost());
        taken.add(entry);
      }
      return true;
    }

    private void onDamaged(Entry entry) {
      if (complaints.allows()) {
        LOG.error(
            "A stored message of {} is damaged, and becomes a dead letter",
            Names.printable(address.describe()));
      }
      fail(
          entry,
          new DeadLetters.Death(
              DeadLetter.Reason.DAMAGED, "it no longer matches its checksum", isMarked(entry)));
    }
  }
}
