package dev.tactus;

import dev.tactus.internal.input.Preconditions;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** When to give up on a message. It is immutable. */
public final class SendOptions {
  /** Never gives up: the message waits for the peer, however long that takes. */
  public static final SendOptions DEFAULT = new SendOptions(null, Double.POSITIVE_INFINITY, false);

  private final @Nullable Duration deadline;
  private final double worth;
  private final boolean untilStored;

  private SendOptions(@Nullable Duration deadline, double worth, boolean untilStored) {
    this.untilStored = untilStored;
    this.deadline = deadline;
    this.worth = worth;
  }

  /**
   * Fails the send with {@link SendException.Reason#EXPIRED} if it is not confirmed this long after
   * the call, waiting for room included.
   *
   * @throws IllegalArgumentException unless it is above zero
   */
  public SendOptions withDeadline(Duration deadline) {
    return new SendOptions(Preconditions.positive("the deadline", deadline), worth, untilStored);
  }

  /**
   * Fails the send with {@link SendException.Reason#NOT_WORTH_IT} once the expected cost still to
   * pay exceeds this, in the units of the prices.
   *
   * @throws IllegalArgumentException if it is negative or not a number
   */
  public SendOptions withWorth(double worth) {
    if (Double.isNaN(worth) || worth < 0) {
      throw new IllegalArgumentException("the worth must be 0 or more, but is " + worth);
    }
    return new SendOptions(deadline, worth, untilStored);
  }

  /**
   * Lets the send succeed as soon as the message is on this node's disk. From then on the store
   * sends it, across restarts, and makes it a dead letter if it fails. A node without a store
   * refuses such a send with an {@link IllegalStateException}.
   */
  public SendOptions untilStored() {
    return new SendOptions(deadline, worth, true);
  }

  /** Returns whether the send ends once the message is stored. By default it does not. */
  public boolean isUntilStored() {
    return untilStored;
  }

  /** Returns the deadline, if there is one. By default there is none. */
  public Optional<Duration> deadline() {
    return Optional.ofNullable(deadline);
  }

  /** Returns the worth, which is infinite unless it was set. */
  public double worth() {
    return worth;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SendOptions that
        && Objects.equals(deadline, that.deadline)
        && Double.compare(worth, that.worth) == 0
        && untilStored == that.untilStored;
  }

  @Override
  public int hashCode() {
    return Objects.hash(deadline, worth, untilStored);
  }

  @Override
  public String toString() {
    return "SendOptions[deadline=%s, worth=%s, untilStored=%s]"
        .formatted(deadline, worth, untilStored);
  }
}
