package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.sr.PeerContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;

/**
 * Fails a message once a newer one of its channel has the same key. One that has not left fails at
 * once. One that is under way is <i>superseded</i>: it fails instead of being retransmitted, or
 * once its ack is overdue. If any part of it arrives it goes on, or messages that take longer to
 * cross than to be replaced would never arrive. The receiver is then asked to drop it.
 */
final class ReplacementPolicy {
  private record Key(OutboundChannel channel, String key) {}

  /** When to look again at a superseded message, after waiting so long. */
  private record Check(long dueNs, long waitedNs, PendingBatch batch) {}

  private final PeerContext context;
  private final OutcomeTracker outcomes;

  // Of each of these batches, only the last message has no outcome. Most peers never get a key,
  // so both are made with the first.
  private Map<Key, PendingBatch> latest = Map.of();
  private Set<PendingBatch> superseded = Set.of();
  private boolean keyed;
  private final PriorityQueue<Check> checks =
      new PriorityQueue<>(1, Comparator.comparingLong(Check::dueNs));

  ReplacementPolicy(PeerContext context, OutcomeTracker outcomes) {
    this.context = context;
    this.outcomes = outcomes;
  }

  /** Lets a new batch's last message replace the earlier ones, unless it has failed itself. */
  void onEnqueued(long nowNs, PendingBatch batch) {
    String key = batch.replacementKey;
    int last = batch.count - 1;
    if (key != null && !keyed) {
      keyed = true;
      latest = new HashMap<>();
      superseded = new LinkedHashSet<>();
    }
    if (key != null && batch.nextUnsettled(last) == last) {
      withdraw(nowNs, batch.channel, key);
      outcomes.fail(batch, 0, last, Failure.Cause.REPLACED, Failure.REPLACED_DETAIL);
      latest.put(new Key(batch.channel, key), batch);
    }
  }

  void withdraw(long nowNs, OutboundChannel channel, String key) {
    PendingBatch older = keyed ? latest.remove(new Key(channel, key)) : null;
    if (older == null) {
      return;
    }
    SendStream stream = channel.stream;
    if (stream == null || !stream.hasSent(older)) {
      fail(older);
      return;
    }
    stream.withdrawals().addToNextPacket(older);
    if (stream.isLost(older)) {
      fail(older);
      return;
    }
    superseded.add(older);
    long ackDueNs =
        context.link().rtt().probeTimeoutNs()
            + channel.group.strategy.ackDelayNs(channel.group.plan());
    checks.add(new Check(nowNs + ackDueNs, ackDueNs, older));
  }

  /** Fails the superseded messages in a range that is about to be retransmitted. */
  void onLost(SendStream stream, long from, long to) {
    if (superseded.isEmpty()) {
      return;
    }
    List<PendingBatch> lost = new ArrayList<>();
    BatchQueue placed = stream.channel.placed;
    for (int i = placed.indexAtPosition(from); i < placed.size() && placed.get(i).start < to; i++) {
      PendingBatch batch = placed.get(i);
      if (superseded.contains(batch) && batch.lastStart() < to && !stream.hasAckedPart(batch)) {
        lost.add(batch);
      }
    }
    lost.forEach(this::fail);
  }

  /** The next session would send them all again. */
  void onSessionEnded() {
    List.copyOf(superseded).forEach(this::fail);
    checks.clear();
  }

  void onSettled(PendingBatch batch) {
    if (keyed && batch.replacementKey != null) {
      latest.remove(new Key(batch.channel, batch.replacementKey), batch);
      superseded.remove(batch);
    }
  }

  long dueNs() {
    return checks.isEmpty() ? Time.NEVER : checks.element().dueNs();
  }

  /** Looks at the superseded message that is due, and returns its channel. */
  OutboundChannel checkNextDue(long nowNs) {
    Check check = checks.remove();
    PendingBatch batch = check.batch();
    SendStream stream = batch.channel.stream;
    if (stream != null && !batch.isSettled()) {
      if (!stream.hasAckedPart(batch)) {
        fail(batch);
      } else if (stream.isAcked(stream.ordered ? 0 : batch.lastStart(), batch.end)) {
        stream.withdrawals().addUrgently(batch);
      } else {
        checks.add(new Check(nowNs + check.waitedNs(), 2 * check.waitedNs(), batch));
      }
    }
    return batch.channel;
  }

  private void fail(PendingBatch batch) {
    outcomes.fail(batch, 0, batch.count, Failure.Cause.REPLACED, Failure.REPLACED_DETAIL);
  }
}
