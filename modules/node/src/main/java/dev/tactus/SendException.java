package dev.tactus;

/** Says why a send failed, and whether the message may have been delivered all the same. */
public final class SendException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The kinds of failure. Later releases may add to them. */
  public enum Reason {
    /** The deadline passed. */
    EXPIRED,
    /** The expected cost still to pay exceeded the message's worth. */
    NOT_WORTH_IT,
    /** The receiving application rejected the message, or its handler threw. */
    REJECTED,
    /** The message is larger than this node or the peer accepts. */
    TOO_LARGE,
    /** Too many channels have unconfirmed messages for this peer. */
    TOO_MANY_CHANNELS,
    /** No peer has that name, or it was removed. */
    UNKNOWN_PEER,
    /** Too much is unconfirmed, and no room came in time. */
    FULL,
    /** The thread was interrupted while it waited for room. Its interrupt flag is still set. */
    INTERRUPTED,
    /** This node closed first. */
    CLOSED,
    /** The node's store could not write the message: its disk is full or failing. */
    NOT_STORED,
    /** A newer message took its place; see {@link SendOptions#replacing}. */
    REPLACED,
    /**
     * The peer is of an older release, which lacks what the message needs, such as headers or
     * calls.
     */
    UNSUPPORTED,
    /** The request was handled, but the peer restarted before its reply had come. */
    REPLY_LOST
  }

  private final Reason reason;
  private final boolean mayHaveBeenDelivered;

  /** Describes a failure. It has no stack trace, since it arises far from the send. */
  public SendException(Reason reason, boolean mayHaveBeenDelivered, String message) {
    super(message, null, true, false);
    this.reason = reason;
    this.mayHaveBeenDelivered = mayHaveBeenDelivered;
  }

  /** Returns the kind of failure. */
  public Reason reason() {
    return reason;
  }

  /** Returns false only if it is certain that no handler was, or will be, given the message. */
  public boolean mayHaveBeenDelivered() {
    return mayHaveBeenDelivered;
  }
}
