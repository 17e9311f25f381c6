package dev.tactus;

import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;

/**
 * A message that has arrived. It stays valid after its handler returns, but keeps up to 64 KiB of
 * its neighbours in memory, so keep its {@link #payload} rather than the message.
 */
public interface Message {
  /** Returns the name of the node that sent it, which can be answered by that name. */
  String sender();

  /** Returns the channel that it came on. */
  String channel();

  /**
   * Returns the bytes, each time in the same array. That is the application's to keep or change.
   */
  byte[] payload();

  /**
   * Returns a new read-only view of the bytes, big-endian and at position 0. It spares the copy
   * that {@link #payload} may make, and like the message it keeps the neighbours in memory. It may
   * or may not show changes to the array that {@link #payload} returned.
   */
  ByteBuffer buffer();

  /**
   * Returns the headers that its sender gave it, sorted by name. The map is unmodifiable, and finds
   * a name in any letter case.
   */
  default Map<String, String> headers() {
    return Map.of();
  }

  /**
   * Returns an id that no other message has, and that stays the same if this one comes again. It
   * holds only letters, digits, {@code -}, {@code _} and {@code .}, so it is safe in a URL.
   */
  String id();

  /**
   * Returns whether the application may have been handed the same message before: in an earlier
   * process, or by a store that retries it. A sender that may have sent it before, under another
   * id, says so with the header {@code tactus-redelivered: true}.
   */
  boolean redelivered();

  /** Returns whether its sender waits for a reply. Confirming it gives an empty one. */
  default boolean isRequest() {
    return false;
  }

  /** Returns the time until its deadline, zero if that has passed, or empty if it has none. */
  Optional<Duration> timeLeft();
}
