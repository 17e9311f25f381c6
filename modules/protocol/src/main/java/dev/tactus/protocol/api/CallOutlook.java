package dev.tactus.protocol.api;

/**
 * What the link and the prices say of a call to one peer.
 *
 * @param sendCost the expected price of the datagrams of the request, and of a reply of its size,
 *     with what a full link or a budget adds
 * @param costPerWaitMs the channel's c-wait
 */
public record CallOutlook(boolean up, long roundTripNs, double sendCost, double costPerWaitMs) {
  /** Of a peer that is not known. Asking it fails at once. */
  public static final CallOutlook UNKNOWN = new CallOutlook(false, 0, 0, 0);
}
