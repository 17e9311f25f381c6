package dev.tactus.protocol.path;

/** Something in a packet whose owner wants to know whether it arrived. */
public interface FrameListener {
  /**
   * The packet, which had passed our narrowest link at {@code sentNs}, has arrived. This may follow
   * {@link #missing}.
   */
  void arrived(long sentNs);

  /** The packet seems lost, or its answer is overdue. This may be said more than once. */
  void missing();

  /** Whether another packet has done its job, so that this one's fate is worth no probe. */
  default boolean isMoot() {
    return false;
  }
}
