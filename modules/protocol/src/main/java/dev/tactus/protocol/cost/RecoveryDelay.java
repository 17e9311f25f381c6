package dev.tactus.protocol.cost;

/**
 * How much later than τ a batch is delivered, on average.
 *
 * <p>It is built from the chance P(D > t) that the batch itself is still missing after t, one
 * stretch of time after another. In an ordered channel a batch also waits for those before it. If
 * these start runs of loss at the rate r, it is late by more than t with the chance 1 − (1 − P(D >
 * t)) · exp(−r ∫ₜ P(D > u) du).
 */
final class RecoveryDelay {
  private static final int MAX_STRETCHES = 80;
  private static final int SLICES = 3;

  private final double[] widthsMs = new double[MAX_STRETCHES];
  private final double[] chances = new double[MAX_STRETCHES];
  private int count;
  private double elapsedMs;

  /** For so much longer, the batch is still missing with this chance. */
  void add(double widthMs, double chance) {
    if (widthMs > 0) {
      widthsMs[count] = widthMs;
      chances[count++] = chance;
      elapsedMs += widthMs;
    }
  }

  double elapsedMs() {
    return elapsedMs;
  }

  /** The mean, for a batch of so many datagrams, each of which goes missing by itself. */
  double meanMs(double blockersPerMs, double datagrams) {
    double tail = 0;
    double meanMs = 0;
    for (int i = count - 1; i >= 0; i--) {
      double widthMs = widthsMs[i] / SLICES;
      double area = widthMs * chances[i];
      double whole = datagrams == 1 ? 1 - chances[i] : Math.pow(1 - chances[i], datagrams);
      for (int slice = 0; slice < SLICES; slice++, tail += area) {
        meanMs += widthMs * (1 - whole * Math.exp(-datagrams * blockersPerMs * (tail + area / 2)));
      }
    }
    return meanMs;
  }
}
