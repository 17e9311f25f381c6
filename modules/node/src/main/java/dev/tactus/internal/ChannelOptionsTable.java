package dev.tactus.internal;

import dev.tactus.ChannelOptions;
import dev.tactus.Strategy;
import dev.tactus.internal.io.NanoClock;
import dev.tactus.model.Prices;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import java.util.HashMap;
import java.util.Map;

/**
 * Merges each channel's options with the node's defaults, and gives the endpoint the resulting
 * policy whenever either changes. For the I/O thread.
 */
final class ChannelOptionsTable {
  private final Endpoint endpoint;
  private final Strategy strategy;
  private final Map<String, ChannelOptions> channels = new HashMap<>();
  private Prices prices;

  ChannelOptionsTable(Endpoint endpoint, Prices prices, Strategy strategy) {
    this.endpoint = endpoint;
    this.prices = prices;
    this.strategy = strategy;
  }

  static ChannelPolicy policy(ChannelOptions options, Prices prices, Strategy strategy) {
    StrategyKind kind = StrategyKind.valueOf(options.strategy().orElse(strategy).name());
    return new ChannelPolicy(options.prices().orElse(prices), kind, options.isOrdered());
  }

  void setPrices(Prices prices) {
    this.prices = prices;
    endpoint.setDefaultPolicy(NanoClock.nowNs(), policy(ChannelOptions.DEFAULT, prices, strategy));
    channels.forEach(this::apply);
  }

  void setChannel(String channel, ChannelOptions options) {
    channels.put(channel, options);
    apply(channel, options);
  }

  private void apply(String channel, ChannelOptions options) {
    endpoint.setPolicy(NanoClock.nowNs(), channel, policy(options, prices, strategy));
  }
}
