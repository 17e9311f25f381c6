package dev.tactus.protocol.sr.send;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.PlannedPath;
import dev.tactus.protocol.cost.SendPlan;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.sr.PeerContext;
import dev.tactus.protocol.sr.strategy.SendStrategy;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides when the queued messages toward one peer may leave. It runs each {@link PolicyGroup}'s
 * strategy, and has its tuner plan anew as the estimates change.
 */
public final class SendScheduler {
  private final PeerContext context;
  private final PolicyTable policies;
  private final List<PolicyGroup> groups = new ArrayList<>(1);
  private @Nullable PolicyGroup lastUsed;

  /** The primary path. Without a session there is none, and plans stay as they are. */
  private @Nullable Path path;

  private boolean peerDecodes;
  private long ownHeartbeatNs;
  private long peerHeartbeatNs;
  private boolean draining;

  public SendScheduler(PeerContext context, PolicyTable policies) {
    this.context = context;
    this.policies = policies;
  }

  /** The tuner of the policy that was used last, whose plan the ledger shows. */
  public Tuner tuner() {
    return shownGroup().tuner;
  }

  /**
   * Returns the shortest δ among the strategies that use this clock, or {@link Time#NEVER}. It is
   * never shorter than a budget pays for.
   */
  public long periodNs(SendStrategy.Clock clock) {
    long periodNs = Time.NEVER;
    for (PolicyGroup group : groups) {
      if (group.strategy.clock() == clock && !group.isUnused()) {
        periodNs = Math.min(periodNs, group.plan().periodNs());
      }
    }
    return Math.max(periodNs, context.budget().minHeartbeatNs());
  }

  /** Sets the periods of each side's heartbeats, which are part of each plan's cost. */
  public void setHeartbeats(long ownPeriodNs, long peerPeriodNs) {
    ownHeartbeatNs = ownPeriodNs;
    peerHeartbeatNs = peerPeriodNs;
  }

  /** The node's prices, or those of a channel in use whose waiting is worth more datagrams. */
  public Prices mostUrgentPrices() {
    Prices most = policies.settings().policy().prices();
    for (PolicyGroup group : groups) {
      Prices prices = group.policy.prices();
      if (!group.isUnused() && isMoreUrgent(prices, most)) {
        most = prices;
      }
    }
    return most;
  }

  public void onHeartbeat() {
    groups.forEach(group -> group.strategy.onHeartbeat(group));
  }

  /** Reviews the plans that are due for it, and returns whether one has changed. */
  public boolean review(long nowNs) {
    boolean changed = false;
    for (PolicyGroup group : groups) {
      if (group.tuner.isReviewDue(nowNs)) {
        SendPlan before = group.plan();
        review(nowNs, group);
        changed |= !group.plan().equals(before);
      }
    }
    return changed;
  }

  List<PolicyGroup> groups() {
    return groups;
  }

  PolicyGroup shownGroup() {
    return lastUsed != null ? lastUsed : groupFor(policies.settings().policy());
  }

  /** The group in use whose waiting is worth the most datagrams, or else any. */
  PolicyGroup mostUrgentGroup() {
    PolicyGroup most = null;
    for (PolicyGroup group : groups) {
      if (!group.isUnused()
          && (most == null || isMoreUrgent(group.policy.prices(), most.policy.prices()))) {
        most = group;
      }
    }
    return most != null ? most : shownGroup();
  }

  void onRequest() {
    groups.forEach(group -> group.strategy.onRequest(group));
  }

  void setPath(@Nullable Path path) {
    this.path = path;
    groups.forEach(group -> group.pathChoice = null);
    setHeartbeats(Time.SECOND, policies.maxPeriodNs());
  }

  void setPrimary(Path primary) {
    path = primary;
  }

  void setPeerDecodes(boolean decodes) {
    peerDecodes = decodes;
  }

  /** Updates the estimates of the workload. {@code allAcked} is about the earlier messages. */
  void onSubmitted(long nowNs, PolicyGroup group, MessageBatch batch, boolean allAcked) {
    lastUsed = group;
    context.closedLoop().onSend(nowNs, allAcked, group.tuner.plannedRate());
    group.tuner.onSend(nowNs, batch.count(), batch.start(batch.count()));
    reviewIfUrgent(nowNs, group);
  }

  /**
   * Hands a batch to its strategy. It is not held if the user waits, as for a call, or its deadline
   * is near.
   */
  void schedule(long nowNs, PendingBatch batch) {
    PolicyGroup group = batch.channel.group;
    context.ledger().onPredicted(batch.count, group.plan().costPerMessage());
    group.onSend(nowNs, batch);
    long neededNs = group.plan().holdNs() + context.link().rtt().probeTimeoutNs();
    if (isUserWaiting() || batch.channel.kind.isCall() || batch.deadlineNs - nowNs < 4 * neededNs) {
      group.strategy.flush(group);
    }
  }

  /** Releases all that is held for batching. If {@code drain} is set, nothing is held again. */
  void flush(boolean drain) {
    draining |= drain;
    context.closedLoop().onFlush();
    groups.forEach(group -> group.strategy.flush(group));
  }

  /** Whether the user waits for each confirmation, so that nothing may be delayed. */
  boolean isUserWaiting() {
    return draining || context.closedLoop().isAwaited();
  }

  /** What a full link and a budget add to the price of a byte, in milliseconds of waiting. */
  double scarcity(long nowNs, Prices prices) {
    long probeTimeoutNs = context.link().rtt().probeTimeoutNs();
    return (path == null ? 0 : path.scarcity(nowNs))
        + context.budget().scarcity(nowNs, prices, probeTimeoutNs);
  }

  boolean isHolding() {
    return groups.stream().anyMatch(PolicyGroup::isHolding);
  }

  void onTime(long nowNs) {
    for (PolicyGroup group : groups) {
      reviewIfUrgent(nowNs, group);
      if (group.strategy.flushDueNs() <= nowNs) {
        group.strategy.flush(group);
      }
    }
  }

  long deadlineNs() {
    long deadlineNs = Time.NEVER;
    for (PolicyGroup group : groups) {
      deadlineNs = Math.min(deadlineNs, group.strategy.flushDueNs());
    }
    return deadlineNs;
  }

  PolicyGroup groupFor(ChannelPolicy policy) {
    for (PolicyGroup group : groups) {
      if (group.policy.equals(policy)) {
        return group;
      }
    }
    long pinnedNs = policies.settings().pinnedPeriodNs();
    Tuner tuner = new Tuner(policy, context.link(), pinnedNs, policies.maxPeriodNs());
    groups.add(new PolicyGroup(policy, tuner));
    return groups.get(groups.size() - 1);
  }

  /** Drops the groups that have no channel. The last used one may stay, for the ledger to show. */
  void removeUnusedGroups(boolean keepLastUsed) {
    lastUsed = keepLastUsed ? lastUsed : null;
    groups.removeIf(group -> group.isUnused() && !group.equals(lastUsed));
  }

  private static boolean isMoreUrgent(Prices one, Prices other) {
    return one.perWaitMs() * other.perDatagram() > other.perWaitMs() * one.perDatagram();
  }

  private void reviewIfUrgent(long nowNs, PolicyGroup group) {
    if (group.tuner.isReviewUrgent(nowNs, context.closedLoop().isClosedLoop())) {
      review(nowNs, group);
    }
  }

  private void review(long nowNs, PolicyGroup group) {
    if (path == null) {
      return;
    }
    double otherLoad = 0;
    for (PolicyGroup other : groups) {
      otherLoad += other.equals(group) ? 0 : other.tuner.load();
    }
    PathChoice choice = group.pathChoice;
    Path taken = choice == null ? path : choice.first.sender.path;
    long probeTimeoutNs = taken.link().rtt().probeTimeoutNs();
    Prices prices = group.policy.prices();
    group.tuner.review(
        nowNs,
        choice == null ? PlannedPath.only(taken.link()) : choice.plannedPath(),
        new Tuner.Situation(
            taken.datagramSize(),
            peerDecodes,
            context.closedLoop().isClosedLoop(),
            taken.isFull(),
            taken.scarcity(nowNs),
            Math.max(
                context.budget().scarcity(nowNs, prices, probeTimeoutNs),
                choice == null ? 0 : choice.first.budget.scarcity(nowNs, prices, probeTimeoutNs)),
            otherLoad,
            ownHeartbeatNs,
            peerHeartbeatNs));
  }
}
