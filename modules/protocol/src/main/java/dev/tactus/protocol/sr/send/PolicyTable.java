package dev.tactus.protocol.sr.send;

import dev.tactus.protocol.api.ChannelKind;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.DetectionTime;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import java.util.HashMap;
import java.util.Map;

/** How a node sends on each of its channels, and the sequences that all its outboxes draw on. */
public final class PolicyTable {
  private final Map<String, ChannelPolicy> byChannel = new HashMap<>();
  private long epoch;
  private EndpointSettings settings;
  private long unusedSequence;

  public PolicyTable(EndpointSettings settings, long epoch) {
    this.settings = settings;
    this.epoch = epoch;
  }

  public EndpointSettings settings() {
    return settings;
  }

  /** The longest δ that leaves time to notice a crash. */
  long maxPeriodNs() {
    return DetectionTime.maxPeriodNs(settings.detectWithinNs());
  }

  /** The pinned δ, if it is a heartbeat's, or else {@link Time#NEVER}. */
  public long pinnedHeartbeatNs() {
    StrategyKind strategy = settings.policy().strategy();
    boolean pinned =
        settings.pinnedPeriodNs() != 0
            && (strategy == StrategyKind.AUTO || strategy == StrategyKind.HEARTBEAT);
    return pinned ? Math.min(settings.pinnedPeriodNs(), maxPeriodNs()) : Time.NEVER;
  }

  public void setDefault(ChannelPolicy policy) {
    settings =
        new EndpointSettings(
            settings.name(),
            policy,
            settings.pinnedPeriodNs(),
            settings.detectWithinNs(),
            settings.largestDatagram(),
            settings.limits(),
            settings.capabilities());
  }

  public void set(String channel, ChannelPolicy policy) {
    byChannel.put(channel, policy);
  }

  /**
   * Returns a channel's policy. Each direction follows its sender's strategy, except that a sender
   * who left it to {@code auto} follows a receiver who wants to drive.
   */
  ChannelPolicy of(String channel, StrategyKind peerStrategy) {
    ChannelPolicy own = byChannel.getOrDefault(ChannelKind.userName(channel), settings.policy());
    if (ChannelKind.of(channel).isCall()) {
      own = new ChannelPolicy(own.prices(), own.strategy(), false, own.fixed());
    }
    return own.strategy() == StrategyKind.AUTO && peerStrategy.isReceiverDriven()
        ? new ChannelPolicy(own.prices(), peerStrategy, own.ordered())
        : own;
  }

  /** Numbers all later messages in another epoch. */
  public void renewEpoch(long fresh) {
    epoch = fresh;
  }

  long epoch() {
    return epoch;
  }

  /** Where a new channel starts to count: above all that any forgotten one has used. */
  long unusedSequence() {
    return unusedSequence;
  }

  void retire(OutboundChannel channel) {
    unusedSequence = Math.max(unusedSequence, channel.nextSequence);
  }
}
