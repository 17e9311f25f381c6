package dev.tactus.model;

import java.util.Locale;

/** The paper's send-receive protocols. */
public enum Protocol {
  /** SR_tr: do nothing. */
  TRIVIAL,

  /** SR_s: send the message every δ until it is acknowledged. */
  SENDER,

  /** SR_r: request the message every δ until it comes. */
  RECEIVER,

  /** SR_hb, Figure 1: send the message on each heartbeat until it is acknowledged. */
  HEARTBEAT,

  /** The variant that section 4 mentions: request the message on each heartbeat. */
  RECEIVER_HEARTBEAT;

  /** Returns the name used on the command line and in JSON, such as {@code receiver-heartbeat}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  boolean usesHeartbeats() {
    return this == HEARTBEAT || this == RECEIVER_HEARTBEAT;
  }

  boolean receiverAsks() {
    return this == RECEIVER || this == RECEIVER_HEARTBEAT;
  }
}
