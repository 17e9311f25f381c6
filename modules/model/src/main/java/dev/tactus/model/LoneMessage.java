package dev.tactus.model;

/**
 * The least that any protocol pays for a message that is not batched with others, under independent
 * loss.
 *
 * <p>Cost is linear in each send time between the moments when acks are due, so a best schedule
 * sends n₀, n₁, … copies at 0, 2τ, …. With Nᵢ copies sent before step i, and s = 1 − γ, it costs
 *
 * <pre>
 * c-wait · [ τ + 2τ·Σ γ^Nᵢ₊₁ ]  +  c-send · (2−γ) · Σ nᵢ·(1−s²)^Nᵢ
 * </pre>
 */
public final class LoneMessage {
  /** The highest loss rate below 1 for which the floor is computed; work grows as 1/(1 − γ). */
  public static final double MAX_LOSS_RATE = 0.9999;

  private final double lossRate;
  private final double unacked;
  private final double copyPrice;
  private final double stepPrice;

  private LoneMessage(double delay, double lossRate, Prices prices) {
    this.lossRate = lossRate;
    this.unacked = lossRate * (2 - lossRate);
    this.copyPrice = prices.perDatagram() * (2 - lossRate);
    this.stepPrice = prices.perWaitMs() * 2 * delay;
  }

  /**
   * Returns the least expected cost of copies, acks and waiting. Bytes are not priced.
   *
   * @param delay the one-way delay in rounds (τ), which may be fractional
   * @param lossRate the chance that a datagram is lost (γ)
   * @throws IllegalArgumentException if the delay is negative, or the loss rate is neither 1 nor
   *     between 0 and {@link #MAX_LOSS_RATE}
   */
  public static double floor(double delay, double lossRate, Prices prices) {
    RangeChecks.notNegative("the delay (tau)", delay);
    RangeChecks.probability("the loss rate (gamma)", lossRate);
    if (lossRate == 1) {
      return prices.bill(Double.POSITIVE_INFINITY, 0, Double.POSITIVE_INFINITY);
    }
    RangeChecks.atMost("the loss rate (gamma)", lossRate, MAX_LOSS_RATE);
    double firstTrip = prices.perWaitMs() * delay;
    if (prices.perDatagram() == 0) {
      return firstTrip;
    }
    return firstTrip + new LoneMessage(delay, lossRate, prices).leastCost();
  }

  /**
   * Works backward over the number of copies sent so far. Each choice of the next total is a line
   * in the price of a copy, and that price only rises on the way back, so a queue holds the lower
   * envelope and the work is linear.
   */
  private double leastCost() {
    int last = copiesUntilSinglesWin();
    double[] afterStep = new double[last + 2];
    afterStep[last + 1] = waitAfter(last + 1) + singlesFrom(last + 1);
    int[] envelope = new int[last + 2];
    int head = 0;
    int tail = 0;
    envelope[tail++] = last + 1;
    double stillToPay = singlesFrom(last);
    for (int sent = last - 1; sent >= 0; sent--) {
      afterStep[sent + 1] = waitAfter(sent + 1) + stillToPay;
      while (tail - head > 1
          && hidden(afterStep, envelope[tail - 2], envelope[tail - 1], sent + 1)) {
        tail--;
      }
      envelope[tail++] = sent + 1;
      double price = copyPrice * Math.pow(unacked, sent);
      while (tail - head > 1 && crossing(afterStep, envelope[head], envelope[head + 1]) <= price) {
        head++;
      }
      stillToPay = price * (envelope[head] - sent) + afterStep[envelope[head]];
    }
    return stillToPay;
  }

  private static boolean hidden(double[] afterStep, int most, int middle, int fewest) {
    return crossing(afterStep, middle, fewest) <= crossing(afterStep, most, middle);
  }

  /** The price of a copy above which stopping at {@code fewer} beats going on to {@code more}. */
  private static double crossing(double[] afterStep, int more, int fewer) {
    return (afterStep[fewer] - afterStep[more]) / (more - fewer);
  }

  /** After so many copies, the message has so surely arrived that one copy a step is best. */
  private int copiesUntilSinglesWin() {
    double gain = Math.log(stepPrice) + Math.log(lossRate);
    double waste = Math.log(copyPrice) + 2 * Math.log1p(-lossRate);
    return (int) Math.max(0, Math.ceil((gain - waste) / Math.log(2 - lossRate)));
  }

  private double singlesFrom(int sent) {
    double arrives = 1 - lossRate;
    return copyPrice * Math.pow(unacked, sent) / (arrives * arrives)
        + waitAfter(sent + 1) / arrives;
  }

  private double waitAfter(int sent) {
    return stepPrice * Math.pow(lossRate, sent);
  }
}
