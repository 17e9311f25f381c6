package dev.tactus.store.internal;

import dev.tactus.protocol.api.Limits;
import dev.tactus.store.Direction;
import dev.tactus.store.internal.disk.Address;
import dev.tactus.store.internal.disk.Queue;
import java.sql.SQLException;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The lines that hold or await messages. */
final class Lines {
  static final String TOO_MANY =
      "the store has messages on " + Queue.ID_LIMIT + " channels, which is its limit";

  private final Desk desk;
  private final Recorder recorder;
  private final ReadAhead outgoing;
  private final ReadAhead incoming;
  private final Map<Address, Line> byAddress = new HashMap<>();
  private final BitSet ids = new BitSet();

  /** Lies beyond the sequences of all forgotten lines. */
  private long unusedSequence;

  Lines(Desk desk, Limits limits, Recorder recorder) throws SQLException {
    this.desk = desk;
    this.recorder = recorder;
    outgoing = new ReadAhead(limits);
    incoming = new ReadAhead(limits);
    for (Queue queue : desk.database.queues.all()) {
      desk.holdings.update(queue);
      desk.active.add(add(queue));
    }
  }

  /** Returns the line of this address, made active, or null if there can be no more lines. */
  @Nullable Line open(Address address) {
    Line line = byAddress.get(address);
    if (line == null) {
      int id = ids.nextClearBit(0);
      if (id >= Queue.ID_LIMIT) {
        return null;
      }
      line = add(new Queue(id, address, 0, 0, 0, 0));
    }
    desk.active.add(line);
    return line;
  }

  List<OutLine> outgoing() {
    return byAddress.values().stream()
        .filter(OutLine.class::isInstance)
        .map(OutLine.class::cast)
        .toList();
  }

  void forget(Line line) {
    byAddress.remove(line.address);
    ids.clear(line.queue().id());
    if (line instanceof OutLine out) {
      unusedSequence = Math.max(unusedSequence, out.nextSequence());
    }
  }

  private Line add(Queue queue) {
    Line line =
        queue.address().direction() == Direction.OUTBOX
            ? new OutLine(desk, queue, outgoing, unusedSequence)
            : new InLine(desk, queue, incoming, recorder);
    byAddress.put(queue.address(), line);
    ids.set(queue.id());
    return line;
  }
}
