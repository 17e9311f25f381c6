package dev.tactus.chaos.report;

import java.util.Locale;

/** The outcome of one check, or of all, from the best to the worst. */
public enum Verdict {
  PASSED,
  /** Nothing is proved broken, but the histories cannot decide all. */
  UNDECIDED,
  FAILED;

  static Verdict of(boolean holds) {
    return holds ? PASSED : FAILED;
  }

  /** Returns its name in reports. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
