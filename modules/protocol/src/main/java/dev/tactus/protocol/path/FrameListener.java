package dev.tactus.protocol.path;

/** Is told whether the packet that carried a frame was acked or lost. */
public interface FrameListener {
  /** The packet is acked, and arrived at about this time. This may follow {@link #onLost}. */
  void onAcked(long arrivedNs);

  /**
   * The packet is declared lost, or its probe timeout has fired. This may be called more than once.
   */
  void onLost();

  /** Whether another packet has delivered the same data, so that this one needs no probe. */
  default boolean isObsolete() {
    return false;
  }
}
