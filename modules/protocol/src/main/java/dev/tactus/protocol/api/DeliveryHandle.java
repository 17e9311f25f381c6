package dev.tactus.protocol.api;

/**
 * Takes the outcomes of the deliveries that it came with. Call it on the endpoint's thread, and
 * poll the endpoint afterwards.
 */
public interface DeliveryHandle {
  /** Confirms a delivery's messages from {@code from} up to {@code to}. */
  void confirm(long nowNs, Delivery delivery, int from, int to);

  /** Fails one message's send, with a reason that is cut to 200 bytes. */
  void reject(long nowNs, Delivery delivery, int index, String reason);

  /** Drops one message whose deadline passed before it was taken. */
  void expire(long nowNs, Delivery delivery, int index);

  /** Drops one message that its sender withdrew before it was taken. */
  void dropWithdrawn(long nowNs, Delivery delivery, int index);
}
