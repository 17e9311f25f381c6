package dev.tactus.chaos.check;

/** The ways in which a history can violate a guarantee. */
public enum ViolationKind {
  LOST("lost"),
  DUPLICATED("duplicated"),
  REORDERED("reordered"),
  INVENTED("invented"),
  FALSELY_CONFIRMED("falsely confirmed"),
  FALSELY_FAILED("falsely failed"),
  SENT_TO_DEAD_PEER("sent to a dead peer"),
  OVER_A_LIMIT("queued over the limit");

  private final String label;

  ViolationKind(String label) {
    this.label = label;
  }

  /** Returns its name in reports. */
  public String label() {
    return label;
  }
}
