package dev.tactus.protocol.sr;

/** A stream that flow control blocks: it has no credit for its next message. */
public record BlockedStream(String channel, Reason reason, long sinceNs) {
  /** Whose stream it is, and what it waits for. */
  public enum Reason {
    /** Our stream is blocked, and only the peer knows why. */
    PEER,
    /** The peer's stream waits for our application to finish with earlier messages. */
    HANDLER,
    /** The peer's stream waits for space in our receive buffer. */
    BUFFER
  }
}
