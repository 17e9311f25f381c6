package dev.tactus.protocol.api;

import dev.tactus.model.Prices;
import org.jspecify.annotations.Nullable;

/**
 * How the messages of a channel are sent.
 *
 * @param fixed replaces the planner of {@code auto}, as a yardstick for it
 */
public record ChannelPolicy(
    Prices prices, StrategyKind strategy, boolean ordered, @Nullable Fixed fixed) {
  public static final ChannelPolicy DEFAULT =
      new ChannelPolicy(Prices.BALANCED, StrategyKind.AUTO, true);

  public ChannelPolicy(Prices prices, StrategyKind strategy, boolean ordered) {
    this(prices, strategy, ordered, null);
  }

  /**
   * So many copies of each datagram, after holding its first message so long.
   *
   * @param everyPath whether it takes all paths at once
   */
  public record Fixed(int copies, long holdNs, boolean everyPath) {
    /** Sends nothing twice before it seems lost, and leaves the other choices to the planner. */
    public static final Fixed NO_REDUNDANCY = new Fixed(1, -1);

    /** The same on each path, and all at once. */
    public static final Fixed EVERY_PATH = new Fixed(1, -1, true);

    public Fixed(int copies, long holdNs) {
      this(copies, holdNs, false);
    }

    public boolean fixesHold() {
      return holdNs >= 0;
    }
  }
}
