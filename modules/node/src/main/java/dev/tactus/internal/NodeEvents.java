package dev.tactus.internal;

import dev.tactus.internal.spi.Confirmer;
import dev.tactus.protocol.api.Delivery;
import dev.tactus.protocol.api.PeerEvent;

/**
 * What the endpoint tells the rest of its node, beside the storage stage. It comes on the I/O
 * thread, from within the endpoint.
 */
interface NodeEvents {
  void onPeerEvent(String peer, PeerEvent event);

  void onAddressWanted(String peer);

  void onRequests(Delivery delivery, Confirmer confirmer);

  void onReplies(Delivery delivery, Confirmer confirmer);

  /** The sender has withdrawn one of this stream's messages. */
  void onWithdrawn(Delivery.Origin origin);
}
