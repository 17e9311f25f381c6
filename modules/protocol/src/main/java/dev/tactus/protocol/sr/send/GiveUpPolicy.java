package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.SendPlan;

/**
 * Fails the messages whose deadline has passed, and those that are expected to cost more than they
 * are worth. A silent peer is expected to stay silent for as long again (the paper's section 2).
 */
final class GiveUpPolicy {
  private final OutcomeTracker outcomes;
  private final ExpiryQueue<PendingBatch> byDeadline =
      new ExpiryQueue<>(batch -> batch.deadlineNs, batch -> batch.order);

  /** Its deadlines count from the start of the peer's silence. */
  private final ExpiryQueue<PendingBatch> byPatience =
      new ExpiryQueue<>(batch -> batch.patienceNs, batch -> batch.order);

  GiveUpPolicy(OutcomeTracker outcomes) {
    this.outcomes = outcomes;
  }

  /** Fails a new batch if its deadline has passed, and returns whether it did. */
  boolean failIfExpired(long nowNs, MessageBatch batch) {
    boolean expired = ExpiryQueue.isExpired(batch.deadlineNs(), nowNs);
    if (expired) {
      outcomes.refuse(batch, Failure.Cause.EXPIRED, "the deadline passed before it was sent");
    }
    return expired;
  }

  /** Fails a new batch if the plan costs more than it is worth, and returns whether it did. */
  boolean failIfTooCostly(MessageBatch batch, SendPlan plan) {
    boolean tooCostly = batch.worth() < plan.marginalCost();
    if (tooCostly) {
      outcomes.refuse(batch, Failure.Cause.NOT_WORTH_IT, "sending costs more than it is worth");
    }
    return tooCostly;
  }

  void watch(PendingBatch batch) {
    PolicyGroup group = batch.channel.group;
    double surplus = batch.messages().worth() - group.plan().marginalCost();
    double patienceMs = surplus / group.policy.prices().perWaitMs();
    if (patienceMs < Time.toMs(Time.NEVER / 4)) {
      batch.patienceNs = Time.fromMs(patienceMs);
      byPatience.add(batch);
    }
    byDeadline.add(batch);
  }

  void unwatch(PendingBatch batch) {
    byDeadline.remove(batch);
    byPatience.remove(batch);
  }

  long nextExpiryNs() {
    return byDeadline.nextDeadlineNs();
  }

  /** When the next message expires, or stops being worth the wait for a peer silent since then. */
  long dueNs(long silentSinceNs) {
    long patienceNs = byPatience.nextDeadlineNs();
    return patienceNs == Time.NEVER || silentSinceNs == Time.NEVER
        ? nextExpiryNs()
        : Math.min(nextExpiryNs(), silentSinceNs + patienceNs);
  }

  /**
   * Fails the batch that is due, and returns its channel. The hint is added to the failure's text.
   */
  OutboundChannel failNextDue(long nowNs, String hint) {
    boolean expired = byDeadline.hasExpired(nowNs);
    PendingBatch batch = expired ? byDeadline.first() : byPatience.first();
    if (expired) {
      outcomes.fail(batch, 0, batch.count, Failure.Cause.EXPIRED, "the deadline passed" + hint);
    } else {
      String detail = "waiting longer is expected to cost more than the message is worth";
      outcomes.fail(batch, 0, batch.count, Failure.Cause.NOT_WORTH_IT, detail + hint);
    }
    return batch.channel;
  }
}
