package dev.tactus.store.internal;

import dev.tactus.protocol.wire.RangeSet;
import dev.tactus.store.internal.disk.Database;
import dev.tactus.store.internal.disk.DeadLetters;
import dev.tactus.store.internal.disk.Entry;
import dev.tactus.store.internal.disk.Queue;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The finished messages of one line, which stay on disk until a commit deletes or buries them. */
final class Departures {
  private record Dying(Entry entry, DeadLetters.Death death) {}

  private final RangeSet positions = new RangeSet();
  private final List<Dying> dying = new ArrayList<>();
  private long messages;
  private long bytes;
  private long dyingBytes;

  void add(long position, long cost) {
    positions.add(position, position + 1);
    messages++;
    bytes += cost;
  }

  void addDead(Entry entry, DeadLetters.Death death) {
    add(entry.position(), entry.cost());
    dying.add(new Dying(entry, death));
    dyingBytes += entry.cost();
  }

  boolean contains(long position) {
    return positions.contains(position);
  }

  long messages() {
    return messages;
  }

  long bytes() {
    return bytes;
  }

  /** Returns what the future dead letters hold on the heap. */
  long dyingBytes() {
    return dyingBytes;
  }

  /** Writes into the open transaction, and may do so again if that fails. */
  void write(Database database, Queue queue, StoreSettings settings) throws SQLException {
    for (int i = 0; i < positions.rangeCount(); i++) {
      database.messages.remove(queue, positions.start(i), positions.end(i));
    }
    for (Dying each : dying) {
      database.deadLetters.add(
          queue.address(), each.entry, each.death, settings.wallClock().instant());
      database.deadLetters.trim(settings.maxDeadLetters(), settings.maxDeadBytes());
    }
  }
}
