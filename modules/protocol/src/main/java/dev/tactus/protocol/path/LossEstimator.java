package dev.tactus.protocol.path;

/**
 * How a link loses datagrams, as a chain of two states: how often a run of losses starts, and how
 * often it goes on. Together they give the paper's γ.
 *
 * <p>It remembers thousands of datagrams, for precision. Two cumulative sums (Page's test) watch
 * for runs that start much more or much less often; when one is sure, all before the change is
 * dropped.
 */
public final class LossEstimator {
  /** A longer run of losses is an outage, and says nothing of the link that follows it. */
  public static final int MAX_BURST = 32;

  /** The prior: one loss in a hundred, with the weight of ten datagrams. */
  private static final double PRIOR_RATE = 0.01;

  private static final double PRIOR_DATAGRAMS = 10;
  private static final double PRIOR_MEMORY = 1 / PRIOR_RATE;

  /** Losses are taken to be independent, with the weight of so many. */
  private static final double PRIOR_LOSSES = 4;

  private static final double MEMORY = 6000;

  /** The log-likelihood at which a change is accepted. */
  private static final double EVIDENCE_THRESHOLD = 9;

  private final Counts all = new Counts();
  private final ChangeDetector rise = new ChangeDetector();
  private final ChangeDetector fall = new ChangeDetector();
  private int run;

  /** Takes each datagram's fate, in the order in which they were sent. */
  public void observe(boolean lost) {
    boolean afterLoss = run > 0;
    run = lost ? run + 1 : 0;
    if (run > MAX_BURST) {
      return;
    }
    rise.add(afterLoss, lost);
    fall.add(afterLoss, lost);
    if (!afterLoss) {
      double starts = startRate();
      rise.weigh(lost, starts, Math.min(0.9, 3 * starts + 0.02));
      fall.weigh(lost, starts, starts / 5);
    }
    all.fade();
    all.add(afterLoss, lost);
    if (rise.evidence > EVIDENCE_THRESHOLD || fall.evidence > EVIDENCE_THRESHOLD) {
      all.copy(rise.evidence > EVIDENCE_THRESHOLD ? rise : fall);
      rise.reset();
      fall.reset();
    }
  }

  /** Undoes a spurious loss: the datagram was only late. */
  public void undoLoss() {
    all.undoLoss();
    rise.reset();
  }

  public double rate() {
    return (all.starts + all.continued + PRIOR_DATAGRAMS * PRIOR_RATE) / datagrams();
  }

  /**
   * The rate, with a prior that fades as datagrams pass. On a long path even the prior's last trace
   * would pay for repair, although the link has never lost anything.
   */
  public double observedRate() {
    double kept = StrictMath.exp(-datagrams() / PRIOR_MEMORY);
    return (all.starts + all.continued + kept * PRIOR_DATAGRAMS * PRIOR_RATE) / datagrams();
  }

  /** The standard error of {@link #rate}. */
  public double standardError() {
    double clustering = (1 + rateAfterLoss()) / (1 - rateAfterLoss());
    return Math.sqrt(rate() * (1 - rate()) * clustering / datagrams());
  }

  /** The chance of loss right after a loss. Without evidence of bursts, it is the rate. */
  public double rateAfterLoss() {
    double measured = (all.continued + PRIOR_LOSSES * rate()) / (all.afterLoss + PRIOR_LOSSES);
    return Math.max(rate(), Math.min(0.95, measured));
  }

  /** The same, but losses are taken to come in bursts of four until they show otherwise. */
  public double cautiousRateAfterLoss() {
    double measured = (all.continued + PRIOR_LOSSES * 0.75) / (all.afterLoss + PRIOR_LOSSES);
    return Math.max(rateAfterLoss(), Math.min(0.95, measured));
  }

  /** Only one run of losses in ten thousand is longer. */
  public int longestLikelyRun() {
    return (int) Math.min(MAX_BURST, Math.log(1e-4) / Math.log(rateAfterLoss()) + 1);
  }

  private double datagrams() {
    return all.afterArrival + all.afterLoss + PRIOR_DATAGRAMS;
  }

  private double startRate() {
    return (all.starts + PRIOR_DATAGRAMS * PRIOR_RATE) / (all.afterArrival + PRIOR_DATAGRAMS);
  }

  /** Datagrams by the fate of the one before, and the losses among each kind. */
  private static class Counts {
    double afterArrival;
    double starts;
    double afterLoss;
    double continued;

    void add(boolean followsLoss, boolean lost) {
      if (followsLoss) {
        afterLoss++;
        continued += lost ? 1 : 0;
      } else {
        afterArrival++;
        starts += lost ? 1 : 0;
      }
    }

    void undoLoss() {
      double losses = starts + continued;
      if (losses > 0) {
        double kept = Math.max(0, 1 - 1 / losses);
        afterArrival += afterLoss * (1 - kept);
        afterLoss *= kept;
        starts *= kept;
        continued *= kept;
      }
    }

    void fade() {
      if (afterArrival + afterLoss > MEMORY) {
        scale(1 - 1 / MEMORY);
      }
    }

    void scale(double kept) {
      afterArrival *= kept;
      starts *= kept;
      afterLoss *= kept;
      continued *= kept;
    }

    void copy(Counts other) {
      afterArrival = other.afterArrival;
      starts = other.starts;
      afterLoss = other.afterLoss;
      continued = other.continued;
    }
  }

  /** The evidence for another rate, and the datagrams since it began to mount. */
  private static final class ChangeDetector extends Counts {
    double evidence;

    void weigh(boolean lost, double present, double other) {
      evidence +=
          lost ? Math.log(other / present) : (present - other) / (1 - (present + other) / 2);
      if (evidence <= 0) {
        reset();
      }
    }

    void reset() {
      evidence = 0;
      scale(0);
    }
  }
}
