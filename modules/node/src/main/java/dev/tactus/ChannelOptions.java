package dev.tactus;

import dev.tactus.model.Prices;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** How a node sends on one channel. It is immutable. The receiver needs no matching options. */
public final class ChannelOptions {
  /** In order, with the node's prices and strategy. */
  public static final ChannelOptions DEFAULT = new ChannelOptions(null, null, true);

  private final @Nullable Prices prices;
  private final @Nullable Strategy strategy;
  private final boolean ordered;

  private ChannelOptions(@Nullable Prices prices, @Nullable Strategy strategy, boolean ordered) {
    this.prices = prices;
    this.strategy = strategy;
    this.ordered = ordered;
  }

  /** Uses these prices in place of the node's. */
  public ChannelOptions withPrices(Prices prices) {
    return new ChannelOptions(Objects.requireNonNull(prices), strategy, ordered);
  }

  /** Uses this strategy in place of the node's. */
  public ChannelOptions withStrategy(Strategy strategy) {
    return new ChannelOptions(prices, Objects.requireNonNull(strategy), ordered);
  }

  /** Delivers each message as soon as it arrives, so that a lost one holds up no other. */
  public ChannelOptions unordered() {
    return new ChannelOptions(prices, strategy, false);
  }

  /** Returns the channel's own prices, if it has any. */
  public Optional<Prices> prices() {
    return Optional.ofNullable(prices);
  }

  /** Returns the channel's own strategy, if it has one. */
  public Optional<Strategy> strategy() {
    return Optional.ofNullable(strategy);
  }

  /** Returns whether messages are delivered in the order of their sending. By default they are. */
  public boolean isOrdered() {
    return ordered;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ChannelOptions that
        && Objects.equals(prices, that.prices)
        && strategy == that.strategy
        && ordered == that.ordered;
  }

  @Override
  public int hashCode() {
    return Objects.hash(prices, strategy, ordered);
  }

  @Override
  public String toString() {
    return "ChannelOptions[prices=%s, strategy=%s, ordered=%s]"
        .formatted(prices, strategy, ordered);
  }
}
