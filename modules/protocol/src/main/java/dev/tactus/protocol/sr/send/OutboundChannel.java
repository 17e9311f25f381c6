package dev.tactus.protocol.sr.send;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** One channel's unconfirmed messages toward one peer, in order. */
final class OutboundChannel {
  final String name;

  /** The postings that have a place in the stream. */
  final BatchQueue placed = new BatchQueue();

  /** The later ones. A posting that expires here leaves no trace on the wire. */
  final BatchQueue waiting = new BatchQueue();

  PolicyGroup lane;
  @Nullable SendStream stream;
  long nextSequence;
  long lastUsedNs;

  /** What its unconfirmed messages count for. */
  long weight;

  OutboundChannel(String name, PolicyGroup lane, long nextSequence) {
    this.name = name;
    this.lane = lane;
    this.nextSequence = nextSequence;
  }

  boolean isDrained() {
    return placed.isEmpty() && waiting.isEmpty();
  }

  /** The lowest unconfirmed sequence. It is asked only while a posting is placed. */
  long floor() {
    PendingBatch first = placed.get(0);
    return first.firstSequence + first.nextOpen(0);
  }

  List<PendingBatch> open() {
    List<PendingBatch> open = placed.open();
    open.addAll(waiting.open());
    return open;
  }

  /** Leaves the stream. All that is unconfirmed will be sent anew in the next one. */
  void detach() {
    stream = null;
    if (!placed.isEmpty()) {
      List<PendingBatch> open = placed.takeAll();
      open.addAll(waiting.takeAll());
      open.forEach(waiting::add);
    }
  }
}
