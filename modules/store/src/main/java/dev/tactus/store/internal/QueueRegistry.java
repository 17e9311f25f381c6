package dev.tactus.store.internal;

import dev.tactus.protocol.api.Limits;
import dev.tactus.store.Direction;
import dev.tactus.store.internal.disk.QueueKey;
import dev.tactus.store.internal.disk.QueueRow;
import java.sql.SQLException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The queues that hold or await messages. */
final class QueueRegistry {
  static final String TOO_MANY = "the store is at its limit of " + QueueRow.ID_LIMIT + " channels";

  private final WriterContext ctx;
  private final ReadAheadBudget outbound;
  private final ReadAheadBudget inbound;
  private final Map<QueueKey, DurableQueue> byKey = new HashMap<>();
  private final BitSet ids = new BitSet();

  /** Lies beyond the sequences of all removed queues. */
  private long unusedSequence;

  QueueRegistry(WriterContext ctx, Limits limits) throws SQLException {
    this.ctx = ctx;
    outbound = new ReadAheadBudget(limits);
    inbound = new ReadAheadBudget(limits);
    for (QueueRow row : ctx.database.queues.all()) {
      ctx.usage.update(row);
      ctx.active.add(add(row));
    }
  }

  /** Returns this queue, made active, or null if there can be no more queues. */
  @Nullable DurableQueue open(QueueKey key) {
    DurableQueue queue = byKey.get(key);
    if (queue == null) {
      int id = ids.nextClearBit(0);
      if (id >= QueueRow.ID_LIMIT) {
        return null;
      }
      queue = add(new QueueRow(id, key, 0, 0, 0, 0));
    }
    ctx.active.add(queue);
    return queue;
  }

  List<OutboxQueue> outboxes() {
    return outboxesOf(byKey.values().stream());
  }

  List<OutboxQueue> activeOutboxes(String peer) {
    return outboxesOf(ctx.active.stream().filter(queue -> queue.key.peer().equals(peer)));
  }

  void removeIfEmpty(DurableQueue idle) {
    if (idle.row().messages() == 0 && !idle.isHolding()) {
      byKey.remove(idle.key);
      ids.clear(idle.row().id());
      if (idle instanceof OutboxQueue outbox) {
        unusedSequence = Math.max(unusedSequence, outbox.nextSequence);
      }
    }
  }

  private static List<OutboxQueue> outboxesOf(Stream<DurableQueue> queues) {
    return queues.filter(OutboxQueue.class::isInstance).map(OutboxQueue.class::cast).toList();
  }

  private DurableQueue add(QueueRow row) {
    DurableQueue queue =
        row.key().direction() == Direction.OUTBOX
            ? new OutboxQueue(ctx, row, outbound, unusedSequence)
            : new InboxQueue(ctx, row, inbound);
    byKey.put(row.key(), queue);
    ids.set(row.id());
    return queue;
  }
}
