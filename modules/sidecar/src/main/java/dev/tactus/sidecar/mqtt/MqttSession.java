package dev.tactus.sidecar.mqtt;

import dev.tactus.sidecar.core.OneShotTimer;
import dev.tactus.sidecar.core.SidecarContext;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a client finds again when it reconnects. It holds no messages: those wait in their channels,
 * for any subscriber.
 */
final class MqttSession {
  static final long NEVER_EXPIRES = 0xFFFF_FFFFL;

  private static final int OWN_BYTES = 512;

  /** The largest CONNECT, and the ended connection that a waiting will keeps in memory. */
  private static final int WILL_BYTES = 24 << 10;

  record Will(Duration delay, Runnable publish) {}

  final String id;
  final PublishHistory history;
  SubscriptionSet subscriptions = SubscriptionSet.EMPTY;

  /** How long it outlasts a connection. */
  long expirySeconds;

  /** Goes on across connections, so that a late PUBACK confirms no other message. */
  int lastPacketId;

  private final OneShotTimer expiryTimer;
  private final OneShotTimer willTimer;
  private @Nullable Will will;

  MqttSession(SidecarContext sidecar, String id, PublishHistory history) {
    this.id = id;
    this.history = history;
    expiryTimer = new OneShotTimer(sidecar);
    willTimer = new OneShotTimer(sidecar);
  }

  boolean isKept() {
    return expirySeconds > 0;
  }

  /** Estimates its memory. */
  long bytes() {
    long own = OWN_BYTES + 2L * id.length() + (will == null ? 0 : WILL_BYTES);
    return own + history.bytes() + subscriptions.bytes();
  }

  /** Starts the timers of a client that has left. */
  void suspend(@Nullable Will left, Runnable onExpired) {
    will = left;
    if (left != null && left.delay().isZero()) {
      publishWill();
    } else if (left != null) {
      willTimer.set(left.delay(), this::publishWill);
    }
    if (isKept() && expirySeconds != NEVER_EXPIRES) {
      expiryTimer.set(Duration.ofSeconds(expirySeconds), onExpired);
    }
  }

  /** Stops those timers, and forgets a will that still waits. */
  void resume() {
    will = null;
    willTimer.cancel();
    expiryTimer.cancel();
  }

  void end() {
    publishWill();
    willTimer.cancel();
    expiryTimer.cancel();
  }

  private void publishWill() {
    Will due = will;
    will = null;
    if (due != null) {
      due.publish().run();
    }
  }
}
