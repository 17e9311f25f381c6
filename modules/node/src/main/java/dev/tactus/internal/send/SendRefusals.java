package dev.tactus.internal.send;

import dev.tactus.SendException;
import dev.tactus.SendException.Reason;

/** The failures of sends that never reached the endpoint, and so were surely not delivered. */
final class SendRefusals {
  private SendRefusals() {}

  static SendException tooLarge(int bytes, int limit) {
    return refusal(
        Reason.TOO_LARGE, "the message has " + bytes + " bytes, and the limit is " + limit);
  }

  static SendException tooManyChannels(String peer, int limit) {
    return refusal(
        Reason.TOO_MANY_CHANNELS,
        "the limit of %s channels with unconfirmed messages for '%s' is reached"
            .formatted(limit, peer));
  }

  static SendException full(String peer, String channel, String otherLimit) {
    return refusal(
        Reason.FULL,
        "channel '%s' to '%s' is at its limit of unconfirmed bytes%s"
            .formatted(channel, peer, otherLimit));
  }

  static SendException expired(String peer) {
    return refusal(
        Reason.EXPIRED, "the deadline passed while waiting for room toward '" + peer + "'");
  }

  static SendException interrupted(String peer) {
    return refusal(Reason.INTERRUPTED, "interrupted while waiting for room toward '" + peer + "'");
  }

  static SendException closed() {
    return refusal(Reason.CLOSED, "the node is closed");
  }

  private static SendException refusal(Reason reason, String message) {
    return new SendException(reason, false, message);
  }
}
