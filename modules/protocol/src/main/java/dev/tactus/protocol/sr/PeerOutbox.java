package dev.tactus.protocol.sr;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.ExpiryQueue;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.cost.ClosedLoopDetector;
import dev.tactus.protocol.cost.SendPlan;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.session.TransportParameters;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All that this node has sent to one peer and that has no outcome yet. It outlives sessions. */
public final class PeerOutbox {
  /** A channel that has been drained for this long gives up its slot and its credit. */
  private static final long IDLE_NS = 10 * Time.SECOND;

  final PeerContext context;
  final OutcomeTracker outcomes;
  final ClosedLoopDetector company = new ClosedLoopDetector();
  final List<PolicyGroup> lanes = new ArrayList<>();

  /** Changes every epoch on the wire, once their sequences may have been used before. */
  long epochMask;

  private final PolicyTable policies;
  private final Map<String, OutboundChannel> channels = new LinkedHashMap<>();
  private @Nullable SessionSender sender;
  private @Nullable PolicyGroup lastUsed;
  private StrategyKind peerWish = StrategyKind.AUTO;
  private int peerMessageBytes = Integer.MAX_VALUE;
  private int peerChannels = Integer.MAX_VALUE;
  private long nextTicket;
  private long sweepDueNs = Time.NEVER;
  private boolean draining;

  public PeerOutbox(PeerContext context, PolicyTable policies) {
    this.context = context;
    this.policies = policies;
    outcomes = new OutcomeTracker(context);
  }

  public long openMessages() {
    return outcomes.openMessages();
  }

  public long openBytes() {
    return outcomes.openBytes();
  }

  /** The payload that the peer has acked of each channel's oldest open message. */
  public long arrivedBytes() {
    long bytes = 0;
    for (OutboundChannel channel : channels.values()) {
      bytes += channel.stream == null ? 0 : channel.stream.ackedOfOldest();
    }
    return bytes;
  }

  /** The tuner of the policy that was used last, whose plan the ledger shows. */
  public Tuner tuner() {
    return (lastUsed != null ? lastUsed : laneFor(policies.settings().policy())).tuner;
  }

  public void send(long nowNs, String channelName, MessageBatch parcel) {
    if (ExpiryQueue.isExpired(parcel.deadlineNs(), nowNs)) {
      outcomes.refuse(parcel, Failure.Cause.EXPIRED, "the deadline passed before it was sent");
      return;
    }
    OutboundChannel channel = channel(nowNs, channelName);
    if (channel == null) {
      String detail = "the limit of " + channelLimit() + " channels toward one peer is reached";
      outcomes.refuse(parcel, Failure.Cause.TOO_MANY_CHANNELS, detail);
      return;
    }
    PolicyGroup lane = channel.lane;
    lastUsed = lane;
    boolean alone = openMessages() == 0 || (sender != null && sender.isAllAcked());
    company.onSend(nowNs, alone, lane.tuner.plannedRate());
    lane.tuner.onSend(nowNs, parcel.count(), parcel.start(parcel.count()));
    reviewIfUrgent(nowNs, lane);
    if (parcel.worth() < lane.plan().leastCost()) {
      outcomes.refuse(parcel, Failure.Cause.NOT_WORTH_IT, "sending costs more than it is worth");
      return;
    }
    PendingBatch posting = post(channel, parcel);
    context.ledger().onPredicted(posting.count, lane.plan().costPerMessage());
    refuseOversized(posting);
    lane.onSend(nowNs, posting);
    if (isImpatient() || isDeadlineNear(nowNs, posting)) {
      lane.strategy.flush(lane);
    }
    if (sender != null) {
      sender.attend(channel);
    }
  }

  /** Lets go of what is held, and has the peer answer at once. */
  public void hurry() {
    company.onHurry();
    lanes.forEach(lane -> lane.strategy.flush(lane));
    if (sender != null && openMessages() > 0) {
      sender.hurry();
    }
  }

  public void drain() {
    draining = true;
    hurry();
  }

  /** Applies the node's present policies. */
  public void reassign() {
    for (OutboundChannel channel : channels.values()) {
      PolicyGroup lane = laneFor(policies.of(channel.name, peerWish));
      if (!lane.equals(channel.lane)) {
        channel.lane.dismiss(channel);
        lane.adopt(channel, nextTicket - 1);
      }
    }
    lastUsed = null;
    lanes.removeIf(PolicyGroup::isUnused);
  }

  /** Starts to send over a new session. */
  public SessionSender connect(Path path, TransportParameters theirs, boolean restarted) {
    disconnect();
    peerWish = theirs.strategy();
    peerMessageBytes = theirs.messageBytes();
    peerChannels = Math.max(1, theirs.channels());
    reassign();
    SessionSender connected = new SessionSender(this, path, peerChannels, theirs.firstCredit());
    sender = connected;
    for (OutboundChannel channel : channels.values()) {
      for (PendingBatch posting : channel.open()) {
        if (restarted) {
          posting.possiblySeen = Math.max(posting.possiblySeen, posting.transmitted);
        }
        refuseOversized(posting);
      }
      connected.attend(channel);
    }
    return connected;
  }

  public void disconnect() {
    if (sender != null) {
      sender.stop();
      sender = null;
    }
  }

  /**
   * This node has gone back to an earlier state, so the peer may know its sequences as those of
   * other messages. All go under new epochs from here on, and the open ones may be repeats.
   */
  public void renewEpochs(long randomMask) {
    disconnect();
    epochMask = randomMask;
    for (OutboundChannel channel : channels.values()) {
      channel.open().forEach(posting -> posting.possiblySeen = posting.count);
    }
  }

  public void failAll(Failure.Cause cause, String detail) {
    disconnect();
    for (OutboundChannel channel : channels.values()) {
      channel.open().forEach(posting -> outcomes.fail(posting, cause, detail));
      policies.retire(channel);
    }
  }

  /**
   * Runs the timers.
   *
   * @param silentSinceNs since when the peer owes an answer, or {@link Time#NEVER}
   * @param circumstance what to add to the cause of a failure
   */
  public void onTime(long nowNs, long silentSinceNs, Supplier<String> circumstance) {
    while (outcomes.dueNs(silentSinceNs) <= nowNs) {
      OutboundChannel channel = outcomes.failNextDue(nowNs, circumstance.get());
      if (sender != null) {
        sender.attend(channel);
      }
    }
    for (PolicyGroup lane : lanes) {
      reviewIfUrgent(nowNs, lane);
      if (lane.strategy.flushDueNs() <= nowNs) {
        lane.strategy.flush(lane);
      }
    }
    if (nowNs >= sweepDueNs) {
      forgetDrained(nowNs - IDLE_NS);
      lanes.removeIf(lane -> lane.isUnused() && !lane.equals(lastUsed));
      sweepDueNs = channels.isEmpty() ? Time.NEVER : nowNs + IDLE_NS;
    }
  }

  /** Reviews the plans that are due for it, and returns whether one has changed. */
  public boolean review(long nowNs) {
    boolean changed = false;
    for (PolicyGroup lane : lanes) {
      if (sender != null && lane.tuner.isReviewDue(nowNs)) {
        SendPlan before = lane.plan();
        lane.tuner.review(nowNs, sender.situation(nowNs, lane));
        changed |= !lane.plan().equals(before);
      }
    }
    return changed;
  }

  public long deadlineNs(long silentSinceNs) {
    long deadlineNs = Math.min(sweepDueNs, outcomes.dueNs(silentSinceNs));
    for (PolicyGroup lane : lanes) {
      deadlineNs = Math.min(deadlineNs, lane.strategy.flushDueNs());
    }
    return deadlineNs;
  }

  /** Returns the shortest δ among the strategies that use this clock, or {@link Time#NEVER}. */
  long periodNs(SendStrategy.Clock clock) {
    long periodNs = Time.NEVER;
    for (PolicyGroup lane : lanes) {
      if (lane.strategy.clock() == clock && !lane.isUnused()) {
        periodNs = Math.min(periodNs, lane.plan().periodNs());
      }
    }
    return periodNs;
  }

  /** Whether the user waits for each answer. */
  boolean isImpatient() {
    return draining || company.isAwaited();
  }

  private PendingBatch post(OutboundChannel channel, MessageBatch parcel) {
    MessageBatch.Identity identity = parcel.identity();
    if (identity == null) {
      identity = new MessageBatch.Identity(policies.epoch(), channel.nextSequence, false);
      channel.nextSequence += parcel.count();
    }
    PendingBatch posting = new PendingBatch(channel, nextTicket++, parcel, identity);
    // A silent peer is expected to stay silent for as long again.
    double spare = parcel.worth() - channel.lane.plan().leastCost();
    double patienceMs = spare / channel.lane.policy.prices().perWaitMs();
    if (patienceMs < Time.toMs(Time.NEVER / 4)) {
      posting.patienceNs = Time.fromMs(patienceMs);
    }
    channel.waiting.add(posting);
    outcomes.watch(posting);
    return posting;
  }

  private void refuseOversized(PendingBatch posting) {
    int limit = Math.min(peerMessageBytes, policies.settings().limits().messageBytes());
    MessageBatch parcel = posting.parcel();
    if (parcel.start(posting.count) <= limit) {
      return;
    }
    for (int i = 0; i < posting.count; i++) {
      int size = parcel.start(i + 1) - parcel.start(i);
      if (size > limit) {
        String whose = limit == peerMessageBytes ? "the limit of " + context.peer() : "the limit";
        String detail = "the message has " + size + " bytes, and " + whose + " is " + limit;
        outcomes.fail(posting, i, Failure.Cause.TOO_LARGE, detail);
      }
    }
  }

  private boolean isDeadlineNear(long nowNs, PendingBatch posting) {
    long needsNs = posting.channel.lane.plan().holdNs() + context.link().roundTrip().overdueNs();
    return posting.deadlineNs - nowNs < 4 * needsNs;
  }

  private void reviewIfUrgent(long nowNs, PolicyGroup lane) {
    if (sender != null && lane.tuner.isReviewUrgent(nowNs, company.isLoop())) {
      lane.tuner.review(nowNs, sender.situation(nowNs, lane));
    }
  }

  private @Nullable OutboundChannel channel(long nowNs, String name) {
    OutboundChannel channel = channels.get(name);
    if (channel == null) {
      if (channels.size() >= channelLimit()) {
        forgetDrained(Time.NEVER);
      }
      if (channels.size() >= channelLimit()) {
        return null;
      }
      PolicyGroup lane = laneFor(policies.of(name, peerWish));
      channel = new OutboundChannel(name, lane, policies.unusedSequence());
      lane.adopt(channel, nextTicket - 1);
      channels.put(name, channel);
      sweepDueNs = Math.min(sweepDueNs, nowNs + IDLE_NS);
    }
    channel.lastUsedNs = nowNs;
    return channel;
  }

  private int channelLimit() {
    return Math.min(peerChannels, policies.settings().limits().channels());
  }

  private void forgetDrained(long unusedSinceNs) {
    for (Iterator<OutboundChannel> each = channels.values().iterator(); each.hasNext(); ) {
      OutboundChannel channel = each.next();
      if (channel.isDrained() && channel.lastUsedNs <= unusedSinceNs) {
        each.remove();
        channel.lane.dismiss(channel);
        policies.retire(channel);
        if (sender != null) {
          sender.close(channel);
        }
      }
    }
  }

  private PolicyGroup laneFor(ChannelPolicy policy) {
    for (PolicyGroup lane : lanes) {
      if (lane.policy.equals(policy)) {
        return lane;
      }
    }
    long pinnedNs = policies.settings().pinnedPeriodNs();
    PolicyGroup lane =
        new PolicyGroup(
            policy, new Tuner(policy, context.link(), pinnedNs, policies.longestPeriodNs()));
    lanes.add(lane);
    return lane;
  }
}
