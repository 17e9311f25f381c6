package dev.tactus.store.internal;

import dev.tactus.internal.io.LogRateLimiter;
import dev.tactus.protocol.api.Names;
import dev.tactus.store.DeadLetter;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import dev.tactus.store.internal.disk.Header;
import dev.tactus.store.internal.disk.Mishaps;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which dead letters make way for newer ones. The others are retained: they count against
 * their channel's share, so that a failing consumer pushes back on its own senders alone.
 */
final class Retention {
  private static final Logger LOG = LoggerFactory.getLogger(Retention.class);
  private static final int DEFAULT_LETTERS = 10_000;

  /** The sum of the retained letters, and an id up to which no other letter is left. */
  private record State(long letters, long bytes, long evictedUpTo) {}

  private final Desk desk;
  private final DeadLetters table;
  private final Set<DeadLetter.Reason> evictable;
  private final LogRateLimiter complaints = new LogRateLimiter();
  private State committed = new State(0, 0, 0);
  private State pending = committed;

  Retention(Desk desk) {
    this.desk = desk;
    table = desk.database.deadLetters;
    // By default only those go whose sender had said when to give up on them.
    evictable =
        desk.settings.maxDeadLetters().isPresent()
            ? EnumSet.allOf(DeadLetter.Reason.class)
            : EnumSet.of(DeadLetter.Reason.EXPIRED, DeadLetter.Reason.NOT_WORTH_IT);
  }

  /** Counts the retained letters that earlier runs have left. */
  void load() throws SQLException {
    if (evictable.size() == DeadLetter.Reason.values().length) {
      return;
    }
    for (DeadLetters.Total total : table.totalsExcept(evictable)) {
      committed =
          new State(committed.letters + total.letters(), committed.bytes + total.bytes(), 0);
      desk.holdings.retain(total.address(), total.bytes());
    }
  }

  boolean retains(DeadLetter.Reason cause) {
    return !evictable.contains(cause);
  }

  /** Forgets what a failed transaction did. */
  void onTransaction() {
    pending = committed;
  }

  void add(Transaction transaction, Address address, Entry entry, DeadLetters.Death death)
      throws SQLException {
    table.add(address, entry, death, desk.settings.wallClock().instant());
    if (retains(death.cause())) {
      count(transaction, address, 1, entry.cost());
      transaction.then(() -> warnIfCrowded(address));
    } else {
      trim(transaction);
    }
  }

  void remove(Transaction transaction, DeadLetter letter) throws SQLException {
    table.remove(letter.id());
    if (retains(letter.reason())) {
      count(transaction, Address.of(letter), -1, -Entry.cost(letter.bytes()));
    }
  }

  private void count(Transaction transaction, Address address, int letters, long bytes) {
    pending = new State(pending.letters + letters, pending.bytes + bytes, pending.evictedUpTo);
    transaction.then(
        () -> {
          committed = pending;
          desk.holdings.retain(address, bytes);
        });
  }

  /** Evicts the oldest until the rest are within the limits. The newest always stays. */
  private void trim(Transaction transaction) throws SQLException {
    while (isOverLimit(table.sum())) {
      long id = table.firstOf(evictable, pending.evictedUpTo);
      if (!table.evict(id)) {
        throw Mishaps.damage("dead letters are missing");
      }
      pending = new State(pending.letters, pending.bytes, id);
      transaction.then(() -> committed = pending);
    }
  }

  private boolean isOverLimit(Header.Dead all) {
    long letters = all.letters() - pending.letters;
    return letters > desk.settings.maxDeadLetters().orElse(DEFAULT_LETTERS)
        || (all.bytes() - pending.bytes > desk.settings.maxDeadBytes() && letters > 1);
  }

  private void warnIfCrowded(Address address) {
    if (desk.holdings.retained(address) > desk.holdings.room(address) && complaints.allows()) {
      LOG.warn(
          "Dead letters take most of the room of {} in the store; once it is used up, the channel"
              + " waits until they are resent or dropped",
          Names.printable(address.describe()));
    }
  }
}
