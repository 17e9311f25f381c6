package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.cost.SendPlan;
import dev.tactus.protocol.cost.Tuner;
import dev.tactus.protocol.sr.strategy.SendGate;
import dev.tactus.protocol.sr.strategy.SendStrategy;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The channels toward one peer that have the same policy, and so share a strategy and a plan. */
final class PolicyGroup implements SendGate {
  final ChannelPolicy policy;
  final SendStrategy strategy;
  final Tuner tuner;

  /** Absent unless the session may have several paths. */
  @Nullable PathChoice pathChoice;

  private final Set<OutboundChannel> channels = new LinkedHashSet<>(2);

  /** The channels with batches that may not leave yet. */
  private final List<OutboundChannel> holding = new ArrayList<>();

  /** The streams that may have something unacked. */
  private final Set<SendStream> sending = new LinkedHashSet<>();

  private long newestOrder = -1;
  private long releasedOrder = -1;

  PolicyGroup(ChannelPolicy policy, Tuner tuner) {
    this.policy = policy;
    this.tuner = tuner;
    strategy = SendStrategy.of(policy.strategy());
  }

  SendPlan plan() {
    return tuner.plan();
  }

  /** How long the peer may delay the ack of a first send. */
  long ackDelayNs() {
    long plannedNs = strategy.ackDelayNs(plan());
    return pathChoice == null ? plannedNs : Math.min(plannedNs, pathChoice.ackDelayNs());
  }

  boolean isUnused() {
    return channels.isEmpty();
  }

  boolean isHolding() {
    return releasedOrder < newestOrder;
  }

  boolean isReleased(PendingBatch batch) {
    return batch.order <= releasedOrder;
  }

  /** Adds a channel, and releases its batches up to this place in the order. */
  void add(OutboundChannel channel, long order) {
    channel.group = this;
    channels.add(channel);
    if (!channel.isDrained()) {
      hold(channel, order);
      release();
    }
    SendStream stream = channel.stream;
    if (stream != null) {
      stream.retransmitUnacked();
    }
  }

  void remove(OutboundChannel channel) {
    channels.remove(channel);
  }

  void onSend(long nowNs, PendingBatch batch) {
    hold(batch.channel, batch.order);
    strategy.onSend(nowNs, batch.count, plan(), this);
  }

  void onTransmitted(SendStream stream) {
    if (!strategy.retransmitsOnLoss()) {
      sending.add(stream);
    }
  }

  @Override
  public void release() {
    releasedOrder = newestOrder;
    for (int i = 0; i < holding.size(); i++) {
      SendStream stream = holding.get(i).stream;
      if (stream != null) {
        stream.wake();
      }
    }
    holding.clear();
  }

  @Override
  public void retransmitUnacked() {
    sending.removeIf(stream -> !stream.repeatUnacked());
  }

  private void hold(OutboundChannel channel, long order) {
    newestOrder = order;
    if (holding.isEmpty() || !holding.get(holding.size() - 1).equals(channel)) {
      holding.add(channel);
    }
    if (holding.size() > 2 * channels.size() + 16) {
      holding.clear();
      holding.addAll(channels);
    }
  }
}
