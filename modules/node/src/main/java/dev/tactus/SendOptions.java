package dev.tactus;

import dev.tactus.internal.input.Preconditions;
import dev.tactus.protocol.api.Headers;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A message's headers, and when to give up on it. It is immutable. */
public final class SendOptions {
  /** Never gives up: the message waits for the peer, however long that takes. */
  public static final SendOptions DEFAULT =
      new SendOptions(null, Double.POSITIVE_INFINITY, false, null, Map.of(), false);

  private static final int MAX_KEY_BYTES = 256;

  private final @Nullable Duration deadline;
  private final double worth;
  private final boolean untilStored;
  private final @Nullable String replacementKey;
  private final Map<String, String> headers;
  private final boolean headersOptional;

  private SendOptions(
      @Nullable Duration deadline,
      double worth,
      boolean untilStored,
      @Nullable String replacementKey,
      Map<String, String> headers,
      boolean headersOptional) {
    this.headersOptional = headersOptional;
    this.headers = headers;
    this.replacementKey = replacementKey;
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
    return new SendOptions(
        Preconditions.positive("the deadline", deadline),
        worth,
        untilStored,
        replacementKey,
        headers,
        headersOptional);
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
    return new SendOptions(deadline, worth, untilStored, replacementKey, headers, headersOptional);
  }

  /**
   * Lets the send succeed as soon as the message is on this node's disk. From then on the store
   * sends it, across restarts, and makes it a dead letter if it fails. A node without a store
   * refuses such a send with an {@link IllegalStateException}.
   */
  public SendOptions untilStored() {
    return new SendOptions(deadline, worth, true, replacementKey, headers, headersOptional);
  }

  /**
   * Lets the message replace the previous one with this key to the same peer and channel, unless a
   * handler or the peer's store has taken that one. The older send fails with {@link
   * SendException.Reason#REPLACED}, and leaves no dead letter. The newer message goes to the end of
   * the channel.
   *
   * @throws IllegalArgumentException unless the key is 1 to 256 bytes of UTF-8
   */
  public SendOptions replacing(String key) {
    int bytes = key.getBytes(StandardCharsets.UTF_8).length;
    if (bytes == 0 || bytes > MAX_KEY_BYTES) {
      throw new IllegalArgumentException(
          "the key for replacing has " + bytes + " bytes of UTF-8; use 1 to " + MAX_KEY_BYTES);
    }
    if (!StandardCharsets.UTF_8.newEncoder().canEncode(key)) {
      throw new IllegalArgumentException("the key for replacing holds half of a surrogate pair");
    }
    return new SendOptions(deadline, worth, untilStored, key, headers, headersOptional);
  }

  /**
   * Adds a header, in place of any of that name. Headers count toward the message's size. Toward a
   * peer of release 0.1.0, the send fails with {@link SendException.Reason#UNSUPPORTED}, unless
   * they are {@linkplain #withOptionalHeaders optional}.
   *
   * @param name as in HTTP: 1 to 128 ASCII letters, digits or signs such as {@code -}, {@code _}
   *     and {@code .}, of which letter case does not count
   * @param value any text
   * @throws IllegalArgumentException if the name is not such, or there would be more than 64
   *     headers, or their names and values would exceed 8,192 bytes of UTF-8
   */
  public SendOptions withHeader(String name, String value) {
    return new SendOptions(
        deadline,
        worth,
        untilStored,
        replacementKey,
        Headers.with(headers, name, value),
        headersOptional);
  }

  /**
   * Lets the message go without its headers toward a peer of release 0.1.0, rather than fail. A
   * request fails there all the same.
   */
  public SendOptions withOptionalHeaders() {
    return new SendOptions(deadline, worth, untilStored, replacementKey, headers, true);
  }

  /** Returns whether the message may go without its headers. By default it may not. */
  public boolean hasOptionalHeaders() {
    return headersOptional;
  }

  /** Returns the headers, as {@link Message#headers} does. By default there are none. */
  public Map<String, String> headers() {
    return headers;
  }

  /** Returns the key that was given to {@link #replacing}. By default there is none. */
  public Optional<String> replacementKey() {
    return Optional.ofNullable(replacementKey);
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
        && untilStored == that.untilStored
        && headersOptional == that.headersOptional
        && Objects.equals(replacementKey, that.replacementKey)
        && List.copyOf(headers.entrySet()).equals(List.copyOf(that.headers.entrySet()));
  }

  @Override
  public int hashCode() {
    return Objects.hash(deadline, worth, untilStored, replacementKey, headers, headersOptional);
  }

  @Override
  public String toString() {
    return "SendOptions[deadline=%s, worth=%s, untilStored=%s, replacing=%s, headers=%s%s]"
        .formatted(
            deadline,
            worth,
            untilStored,
            replacementKey,
            headers.keySet(),
            headersOptional ? " (optional)" : "");
  }
}
