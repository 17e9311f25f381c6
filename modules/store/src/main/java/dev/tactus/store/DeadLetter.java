package dev.tactus.store;

import java.time.Instant;
import java.util.Map;

/** A stored message that failed with no caller left to tell. */
public interface DeadLetter {
  /** The kinds of failure. Later releases may add to them. */
  enum Reason {
    /** Its deadline passed. */
    EXPIRED,
    /** Waiting longer was expected to cost more than it is worth. */
    NOT_WORTH_IT,
    /** The application rejected it, or its handler threw at each attempt. */
    REJECTED,
    /** It is larger than the peer accepts. */
    TOO_LARGE,
    /** Its bytes on disk no longer match their checksum. It cannot be resent. */
    DAMAGED,
    /** The peer is of an older release, which lacks what the message needs, such as headers. */
    UNSUPPORTED
  }

  /** Returns its number in this store. Numbers rise, and are never used again. */
  long id();

  /** Returns whether it was being sent or received. */
  Direction direction();

  /** Returns the node that it was for, or came from. */
  String peer();

  /** Returns its channel. */
  String channel();

  /** Returns the size of its payload. */
  int bytes();

  /**
   * Returns its headers, as {@link dev.tactus.Message#headers} does, or none if they are damaged.
   */
  default Map<String, String> headers() {
    return Map.of();
  }

  /** Returns the kind of failure, named as that of a failed send is. */
  Reason reason();

  /** Returns the failure in words. */
  String detail();

  /** Returns false only if it is certain that no handler was given the message. */
  boolean mayHaveBeenDelivered();

  /** Returns when it failed, by the wall clock. */
  Instant failedAt();
}
