package dev.tactus.protocol.path;

/** Is told whether the packet that carried a frame was acked or lost. */
public interface FrameListener {
  /**
   * The packet, which had passed our bottleneck at {@code sentNs}, is acked. This may follow {@link
   * #onLost}.
   */
  void onAcked(long sentNs);

  /**
   * The packet is declared lost, or its probe timeout has fired. This may be called more than once.
   */
  void onLost();

  /** Whether another packet has delivered the same data, so that this one needs no probe. */
  default boolean isObsolete() {
    return false;
  }
}
