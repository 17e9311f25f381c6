package dev.tactus.protocol.sr;

/**
 * A stream that has no credit for its next message.
 *
 * @param sinceNs when it was first seen to wait at its present position
 */
public record BlockedStream(String channel, Reason reason, long sinceNs) {
  /** Whose stream it is, and what it waits for. */
  public enum Reason {
    /** Ours waits, and only the peer knows why. */
    PEER,
    /** The peer's waits for our application to finish with earlier messages. */
    HANDLER,
    /** The peer's waits for room. */
    ROOM
  }
}
