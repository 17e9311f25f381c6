package dev.tactus.sim.check;

/** A guarantee was broken. */
public final class GuaranteeViolation extends IllegalStateException {
  private static final long serialVersionUID = 1;

  private final Guarantee guarantee;

  GuaranteeViolation(Guarantee guarantee, String what) {
    super("guarantee " + (guarantee.ordinal() + 1) + " (" + guarantee + ") is broken: " + what);
    this.guarantee = guarantee;
  }

  public Guarantee guarantee() {
    return guarantee;
  }
}
