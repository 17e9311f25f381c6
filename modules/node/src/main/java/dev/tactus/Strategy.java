package dev.tactus;

/**
 * The ways to decide when a message leaves. All but the first are Chu and Halpern's protocols.
 * Later releases may add to them.
 */
public enum Strategy {
  /** Picks the sends, repeats and holds with the least expected cost. This is the default. */
  AUTO,
  /** SR_hb: sends on each heartbeat from the receiver, until acknowledged. */
  HEARTBEAT,
  /** SR_s: sends every δ until acknowledged. It never goes quiet toward a dead peer. */
  SENDER,
  /** SR_r: the receiver asks every δ while it subscribes or pulls. It never goes quiet either. */
  RECEIVER,
  /** The receiver asks on each heartbeat from the sender. */
  RECEIVER_HEARTBEAT
}
