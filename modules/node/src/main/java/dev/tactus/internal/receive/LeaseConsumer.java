package dev.tactus.internal.receive;

import java.util.Collection;

/**
 * One of several consumers that compete for messages, such as an HTTP long poll or an MQTT
 * subscriber. It is called on the {@link LeaseTable}'s thread only.
 */
public interface LeaseConsumer {
  /** Returns what it wants. This must not change while it is registered. */
  Collection<ChannelFilter> filters();

  /** Returns which messages of those streams it takes. It is replaced only while unregistered. */
  default LeaseSelector selector() {
    return LeaseSelector.ALL;
  }

  /** Whether it must wait while another consumer holds earlier messages of a stream and key. */
  boolean isOrdered();

  /** Whether it can take another message now. This runs under a lock, and must be quick. */
  boolean hasCapacity();

  /** Hands it a message. It must not confirm, reject or release any from within this call. */
  void onLease(Lease lease);

  /** Reports that a message that it held was confirmed or rejected. */
  default void onSettled(Lease lease) {}
}
