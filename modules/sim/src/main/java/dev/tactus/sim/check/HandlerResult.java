package dev.tactus.sim.check;

/** How a receiving application finished with a message. */
public enum HandlerResult {
  ACCEPTED,
  REJECTED,
  /** Its deadline passed before a handler took it. */
  DROPPED,
  /** Its sender withdrew it before a handler took it. */
  WITHDRAWN
}
