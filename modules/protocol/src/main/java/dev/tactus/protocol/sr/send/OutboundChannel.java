package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.Limits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One channel's unconfirmed messages toward one peer, in order. */
final class OutboundChannel {
  final String name;
  final ChannelKind kind;
  final ReplacementPolicy replacements;

  /** The batches that have a place in the stream. */
  final BatchQueue placed = new BatchQueue();

  /** The later ones. A batch that expires here leaves no trace on the wire. */
  final BatchQueue waiting = new BatchQueue();

  PolicyGroup group;
  @Nullable SendStream stream;
  long nextSequence;
  long lastUsedNs;

  /** The bytes of its unconfirmed messages, with their overhead. */
  long weight;

  /** How many they are. */
  long messages;

  OutboundChannel(
      String name, PolicyGroup group, long nextSequence, ReplacementPolicy replacements) {
    this.replacements = replacements;
    this.name = name;
    kind = ChannelKind.of(name);
    this.group = group;
    this.nextSequence = nextSequence;
  }

  boolean isDrained() {
    return placed.isEmpty() && waiting.isEmpty();
  }

  /** What a millisecond of waiting costs for each byte of its backlog, or of an empty message. */
  double urgency() {
    double meanWeight = messages == 0 ? Limits.BOOKKEEPING_BYTES : weight / (double) messages;
    return group.policy.prices().perWaitMs() / meanWeight;
  }

  /** The lowest unconfirmed sequence. It is asked only while a batch is placed. */
  long floor() {
    PendingBatch first = placed.get(0);
    return first.firstSequence + first.nextUnsettled(0);
  }

  List<PendingBatch> unsettled() {
    List<PendingBatch> open = placed.unsettled();
    open.addAll(waiting.unsettled());
    return open;
  }

  /** Leaves the stream. All that is unconfirmed is retransmitted in the next one. */
  void detach() {
    stream = null;
    if (!placed.isEmpty()) {
      List<PendingBatch> open = placed.takeAll();
      open.addAll(waiting.takeAll());
      open.forEach(waiting::add);
    }
  }
}
