package dev.tactus.chaos.check;

/** The ways to break a guarantee. */
public enum Breach {
  LOST("lost"),
  DUPLICATED("duplicated"),
  REORDERED("reordered"),
  INVENTED("invented"),
  FALSELY_CONFIRMED("falsely confirmed"),
  FALSELY_FAILED("falsely failed"),
  SENT_TO_THE_DEAD("sent to a dead peer");

  private final String label;

  Breach(String label) {
    this.label = label;
  }

  /** Returns its name in reports. */
  public String label() {
    return label;
  }
}
