package dev.tactus.protocol.api;

/**
 * A feature that release 0.1.0 lacks. Each side lists its own after the greeting, and a session
 * uses one only if both have it.
 */
public enum Capability {
  /** Decodes coded repair. */
  REPAIR(2),
  /** Drops a message that its sender withdraws before the application has taken it. */
  WITHDRAW(3),
  /** Reads the metadata in front of a payload, and takes requests and replies. */
  METADATA(4),
  /** Keeps to the budget that a BUDGET frame tells of. */
  BUDGET(6),
  /** Takes several paths in one session, and reads what a link costs. */
  MULTIPATH(8);

  private final int type;

  Capability(int type) {
    this.type = type;
  }

  /** The type of the greeting's optional field that announces it. Part of the wire format. */
  public int type() {
    return type;
  }
}
