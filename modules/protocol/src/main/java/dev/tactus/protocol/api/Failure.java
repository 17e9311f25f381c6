package dev.tactus.protocol.api;

/**
 * Why a send failed.
 *
 * @param detail the cause in words, on one line
 */
public record Failure(Cause cause, boolean mayHaveBeenDelivered, String detail) {

  public static final String REPLACED_DETAIL = "a newer message with the same key replaced it";

  /** The kinds of failure. */
  public enum Cause {
    /** The deadline passed. */
    EXPIRED,
    /** The expected cost still to pay exceeded the message's worth. */
    NOT_WORTH_IT,
    /** The receiving application refused the message, or its handler threw. */
    REJECTED,
    /** The message is larger than this node or the peer accepts. */
    TOO_LARGE,
    /** Too many channels have unconfirmed messages for this peer. */
    TOO_MANY_CHANNELS,
    /** No peer has that name, or it was removed. */
    UNKNOWN_PEER,
    /** This node closed first. */
    CLOSED,
    /** A newer message with the same key took its place. */
    REPLACED,
    /** The peer is of an older release, which lacks what the message needs. */
    UNSUPPORTED
  }
}
