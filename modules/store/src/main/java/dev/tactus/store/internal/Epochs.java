package dev.tactus.store.internal;

import dev.tactus.store.internal.disk.Database;
import java.security.SecureRandom;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * The epochs of outgoing messages. Each start draws a new one, so that no state of the folder can
 * make a new message look like an old one. A snapshot of a running machine brings an epoch back, so
 * it is also renewed at each sign of a restore.
 */
final class Epochs {
  private final Database database;
  private final SecureRandom random = new SecureRandom();

  /** The masks of earlier processes. The endpoint adds those of this one itself. */
  private final Map<String, Long> inheritedMasks;

  private final Map<String, Long> masks;
  private final Set<String> unwritten = new HashSet<>();
  private long current = random.nextLong();

  Epochs(Database database) throws SQLException {
    this.database = database;
    inheritedMasks = database.epochMasks.read();
    masks = new HashMap<>(inheritedMasks);
  }

  long current() {
    return current;
  }

  /** Returns the epoch under which the endpoint is to send a stored one. */
  long toward(String peer, long stored) {
    return stored ^ inheritedMasks.getOrDefault(peer, 0L);
  }

  /** Takes a new epoch. The salt differs between restores, even if the random numbers repeat. */
  void renew(long salt) {
    current = random.nextLong() ^ salt;
  }

  /** The messages that were stored since the restore need this mask in later processes too. */
  void onRolledBack(String peer, long mask) {
    masks.merge(peer, mask, (earlier, added) -> earlier ^ added);
    unwritten.add(peer);
    renew(mask);
  }

  void write(Transaction transaction) throws SQLException {
    for (String peer : unwritten) {
      database.epochMasks.write(peer, masks.getOrDefault(peer, 0L));
      database.renewHeader();
    }
    transaction.then(unwritten::clear);
  }
}
