package dev.tactus.sidecar.mqtt;

import dev.tactus.SendException;
import org.jspecify.annotations.Nullable;

/** A PUBLISH at QoS 1 or 2, from its arrival to the end of its acknowledgement. */
final class PublishReceipt {
  final int packetId;
  final boolean exactlyOnce;
  final long fingerprint;

  /** Where its acknowledgement waits. It has none between connections, or once that was sent. */
  @Nullable PubAckQueue queue;

  /** Whether the client has made a clean start since. */
  boolean ofEarlierSession;

  private boolean settled;
  private @Nullable SendException failure;

  PublishReceipt(int packetId, boolean exactlyOnce, long fingerprint) {
    this.packetId = packetId;
    this.exactlyOnce = exactlyOnce;
    this.fingerprint = fingerprint;
  }

  /** Whether the cause may pass, so that the same message may succeed later. */
  static boolean isTransient(@Nullable SendException failure) {
    return failure != null
        && switch (failure.reason()) {
          case CLOSED, FULL, INTERRUPTED, NOT_STORED, TOO_MANY_CHANNELS -> true;
          default -> false;
        };
  }

  void settle(@Nullable SendException outcome) {
    settled = true;
    failure = outcome;
    if (queue != null) {
      queue.onSettled(outcome);
    }
  }

  /** Lets later acknowledgements pass this one, until {@link #rejoin}. */
  void defer() {
    if (queue != null) {
      queue.defer(this);
    }
  }

  void rejoin() {
    if (queue != null) {
      queue.rejoin(this);
    }
  }

  boolean isSettled() {
    return settled;
  }

  @Nullable SendException failure() {
    return failure;
  }

  /** Whether it gets no acknowledgement, so that the client sends it again. */
  boolean isLeftToClient() {
    return isTransient(failure);
  }
}
