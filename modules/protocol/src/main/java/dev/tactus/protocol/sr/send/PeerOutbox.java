package dev.tactus.protocol.sr.send;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.CallOutlook;
import dev.tactus.protocol.api.Capability;
import dev.tactus.protocol.api.Failure;
import dev.tactus.protocol.api.MessageBatch;
import dev.tactus.protocol.api.PeerReport;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.Path;
import dev.tactus.protocol.session.TransportParameters;
import dev.tactus.protocol.sr.PeerContext;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The messages toward one peer that have no outcome yet, by channel. It outlives sessions. The
 * {@link SendScheduler} decides when they leave, and the {@link GiveUpPolicy} and the {@link
 * ReplacementPolicy} when they fail.
 */
public final class PeerOutbox {
  /** A channel that has been drained for this long gives up its stream and its credit. */
  private static final long IDLE_NS = 10 * Time.SECOND;

  /** What any path carries. */
  private static final int DATAGRAM_BYTES = 1200;

  private final PeerContext context;
  private final PolicyTable policies;
  private final SendScheduler scheduler;
  private final OutcomeTracker outcomes;
  private final GiveUpPolicy giveUp;
  private final ReplacementPolicy replacements;
  private final Map<String, OutboundChannel> channels = new LinkedHashMap<>(2);
  private @Nullable SessionSender sender;

  /** Changes every epoch on the wire, once their sequences may have been used before. */
  private long epochMask;

  private StrategyKind peerStrategy = StrategyKind.AUTO;
  private int peerMessageBytes = Integer.MAX_VALUE;
  private int peerChannels = Integer.MAX_VALUE;
  private long nextOrder;
  private long rolledBackNs = Time.LONG_AGO;
  private long sweepDueNs = Time.NEVER;

  public PeerOutbox(PeerContext context, PolicyTable policies, SendScheduler scheduler) {
    this.context = context;
    this.policies = policies;
    this.scheduler = scheduler;
    outcomes = new OutcomeTracker(context, this::onSettled);
    giveUp = new GiveUpPolicy(outcomes);
    replacements = new ReplacementPolicy(context, outcomes);
  }

  public long unsettledMessages() {
    return outcomes.unsettledMessages();
  }

  public PeerReport.Messages report() {
    long arrivedBytes = 0;
    for (OutboundChannel channel : channels.values()) {
      arrivedBytes += channel.stream == null ? 0 : channel.stream.ackedBytesOfOldest();
    }
    return context.ledger().messages(unsettledMessages(), outcomes.unsettledBytes(), arrivedBytes);
  }

  public CallOutlook outlook(long nowNs, boolean up, String channelName, int bytes) {
    Prices prices = policies.of(channelName, peerStrategy).prices();
    LinkEstimates link = context.link();
    double tries =
        1 / (1 - Math.min(0.9, link.randomLossOut().rate()))
            + 1 / (1 - Math.min(0.9, link.lossIn().rate()));
    int datagrams = 1 + bytes / DATAGRAM_BYTES;
    double sendCost =
        tries * prices.bill(datagrams, bytes, bytes * scheduler.scarcity(nowNs, prices));
    return new CallOutlook(up, link.rtt().smoothedNs(), sendCost, prices.perWaitMs());
  }

  public void send(long nowNs, String channelName, MessageBatch batch) {
    if (giveUp.failIfExpired(nowNs, batch)) {
      return;
    }
    OutboundChannel channel = channel(nowNs, channelName);
    if (channel == null) {
      String detail = "the limit of " + channelLimit() + " channels toward one peer is reached";
      outcomes.refuse(batch, Failure.Cause.TOO_MANY_CHANNELS, detail);
      return;
    }
    boolean allAcked = unsettledMessages() == 0 || (sender != null && sender.isAllAcked());
    scheduler.onSubmitted(nowNs, channel.group, batch, allAcked);
    if (!giveUp.failIfTooCostly(batch, channel.group.plan())) {
      PendingBatch pending = enqueue(channel, batch);
      failUnacceptable(pending);
      replacements.onEnqueued(nowNs, pending);
      scheduler.schedule(nowNs, pending);
      onChanged(channel);
    }
  }

  /** Replaces the channel's message with this key by nothing. */
  public void withdraw(long nowNs, String channelName, String key) {
    OutboundChannel channel = channels.get(channelName);
    if (channel != null) {
      replacements.withdraw(nowNs, channel, key);
      onChanged(channel);
    }
  }

  /** Releases what is held and asks for an immediate ack. With {@code drain}, it stays that way. */
  public void flush(boolean drain) {
    scheduler.flush(drain);
    if (sender != null && unsettledMessages() > 0) {
      sender.ackPolicy.requestImmediateAck();
    }
  }

  /** Applies the node's current policies. */
  public void reassign() {
    for (OutboundChannel channel : channels.values()) {
      PolicyGroup group = scheduler.groupFor(policies.of(channel.name, peerStrategy));
      if (!group.equals(channel.group)) {
        channel.group.remove(channel);
        group.add(channel, nextOrder - 1);
      }
    }
    scheduler.removeUnusedGroups(false);
  }

  /** Starts to send over a new session. */
  public SessionSender connect(Path path, TransportParameters theirs, boolean restarted) {
    disconnect();
    peerStrategy = theirs.strategy();
    peerMessageBytes = theirs.messageBytes();
    peerChannels = Math.max(1, theirs.channels());
    reassign();
    scheduler.setPath(path);
    scheduler.setPeerDecodes(theirs.has(Capability.REPAIR));
    SessionSender connected =
        new SessionSender(
            context, scheduler, outcomes, new AckPolicy(scheduler, giveUp), theirs, epochMask);
    sender = connected;
    for (OutboundChannel channel : channels.values()) {
      for (PendingBatch batch : channel.unsettled()) {
        if (restarted) {
          batch.possiblySeen = Math.max(batch.possiblySeen, batch.transmitted);
        }
        failUnacceptable(batch);
      }
      onChanged(channel);
    }
    return connected;
  }

  public void disconnect() {
    if (sender != null) {
      replacements.onSessionEnded();
      sender.streams.closeAll();
      sender = null;
      scheduler.setPath(null);
    }
  }

  /**
   * This node was rolled back, so the peer may know its sequences as those of other messages. All
   * go under new epochs from here on, and the unconfirmed ones may be duplicates.
   */
  public void renewEpochs(long nowNs, long randomMask) {
    disconnect();
    epochMask ^= randomMask;
    rolledBackNs = nowNs;
    for (OutboundChannel channel : channels.values()) {
      channel.unsettled().forEach(batch -> batch.possiblySeen = batch.count);
    }
  }

  public void failAll(Failure.Cause cause, String detail) {
    disconnect();
    for (OutboundChannel channel : channels.values()) {
      channel.unsettled().forEach(batch -> outcomes.fail(batch, 0, batch.count, cause, detail));
      policies.retire(channel);
    }
  }

  /**
   * Runs the timers.
   *
   * @param silentSinceNs since when the peer owes an ack, or {@link Time#NEVER}
   * @param hint what to add to the text of a failure
   */
  public void onTime(long nowNs, long silentSinceNs, Supplier<String> hint) {
    while (giveUp.dueNs(silentSinceNs) <= nowNs) {
      onChanged(giveUp.failNextDue(nowNs, hint.get()));
    }
    while (replacements.dueNs() <= nowNs) {
      onChanged(replacements.checkNextDue(nowNs));
    }
    scheduler.onTime(nowNs);
    if (nowNs >= sweepDueNs) {
      forgetDrained(nowNs - IDLE_NS);
      scheduler.removeUnusedGroups(true);
      sweepDueNs = channels.isEmpty() ? Time.NEVER : nowNs + IDLE_NS;
    }
  }

  public long deadlineNs(long silentSinceNs) {
    long failureDueNs = Math.min(giveUp.dueNs(silentSinceNs), replacements.dueNs());
    return Math.min(Math.min(sweepDueNs, failureDueNs), scheduler.deadlineNs());
  }

  private PendingBatch enqueue(OutboundChannel channel, MessageBatch batch) {
    MessageBatch.Identity identity = batch.identity();
    if (identity == null) {
      identity = new MessageBatch.Identity(policies.epoch(), channel.nextSequence, false);
      channel.nextSequence += batch.count();
    }
    PendingBatch pending = new PendingBatch(channel, nextOrder++, batch, identity);
    if (batch.submittedNs() <= rolledBackNs) {
      // It waited in a store, and may have been delivered after the snapshot.
      pending.possiblySeen = pending.count;
    }
    channel.waiting.add(pending);
    outcomes.add(pending);
    giveUp.watch(pending);
    return pending;
  }

  private void onSettled(PendingBatch batch) {
    giveUp.unwatch(batch);
    replacements.onSettled(batch);
  }

  private void onChanged(OutboundChannel channel) {
    if (sender != null) {
      sender.streams.update(channel);
    }
  }

  /** Fails the messages that the peer could not take. Only a session shows what it can read. */
  private void failUnacceptable(PendingBatch pending) {
    MessageBatch batch = pending.messages();
    if (batch.hasMetadata() && sender != null && !sender.capabilities.has(Capability.METADATA)) {
      if (!StrippedBatch.isDispensable(batch)) {
        String what = pending.channel.kind.isCall() ? "requests" : "headers";
        String detail =
            context.peer() + " runs an older release, which takes no " + what + "; upgrade it";
        outcomes.fail(pending, 0, pending.count, Failure.Cause.UNSUPPORTED, detail);
        return;
      }
      outcomes.shrink(pending, StrippedBatch.of(batch));
    }
    failOversized(pending);
  }

  private void failOversized(PendingBatch pending) {
    long affordable = context.budget().largestMessage(pending.channel.group.policy.prices());
    long limit =
        Math.min(
            affordable, Math.min(peerMessageBytes, policies.settings().limits().messageBytes()));
    MessageBatch batch = pending.messages();
    if (batch.start(pending.count) <= limit) {
      return;
    }
    for (int i = 0; i < pending.count; i++) {
      int size = batch.start(i + 1) - batch.start(i);
      if (size > limit) {
        String whose = limit == peerMessageBytes ? "the limit of " + context.peer() : "the limit";
        whose = limit == affordable ? "the most that the budget lets cross in one piece" : whose;
        String detail = "the message has " + size + " bytes, and " + whose + " is " + limit;
        outcomes.fail(pending, i, i + 1, Failure.Cause.TOO_LARGE, detail);
      }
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
      PolicyGroup group = scheduler.groupFor(policies.of(name, peerStrategy));
      channel = new OutboundChannel(name, group, policies.unusedSequence(), replacements);
      group.add(channel, nextOrder - 1);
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
        channel.group.remove(channel);
        policies.retire(channel);
        if (sender != null) {
          sender.streams.close(channel);
        }
      }
    }
  }
}
