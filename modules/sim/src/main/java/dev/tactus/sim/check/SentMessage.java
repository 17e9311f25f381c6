package dev.tactus.sim.check;

import org.jspecify.annotations.Nullable;

/**
 * A message as its sender gave it.
 *
 * @param number its place among all messages of the history, from 0
 * @param deadlineNs on the history's clock, or {@link Long#MAX_VALUE}
 * @param hasWorth whether the sender allowed giving up on it
 * @param replacementKey a later message of its channel with this key may replace it
 * @param metadataBytes how much of its size its headers take
 */
public record SentMessage(
    int number,
    ChannelSpec spec,
    int size,
    long deadlineNs,
    boolean hasWorth,
    @Nullable String replacementKey,
    int metadataBytes) {

  /**
   * A message's sender, receiver and channel.
   *
   * @param stored whether its messages outlive the sender's process
   */
  public record ChannelSpec(
      String sender, String receiver, String channel, boolean ordered, boolean stored) {}

  @Override
  public String toString() {
    return "message %d (%s to %s on %s, %d bytes)"
        .formatted(number, spec.sender, spec.receiver, spec.channel, size);
  }
}
