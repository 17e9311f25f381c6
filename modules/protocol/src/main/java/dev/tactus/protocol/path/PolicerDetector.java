package dev.tactus.protocol.path;

/**
 * Notices a rate that is lost with no queue to warn of it, as behind a policer: round after round
 * loses clearly more than low-rate rounds do. A burst of loss looks the same, but seldom twice at
 * the same rate.
 */
final class PolicerDetector {
  /** A loss rate that exceeds the low-rate one by less than this is no reason to slow down. */
  private static final double TOLERATED_LOSS = 0.03;

  private static final double SURPLUS_LOSSES = 3;
  private static final double SIGNIFICANT_DEVIATIONS = 3.5;
  private static final int LOSSY_ROUNDS = 3;
  private static final double SAME_RATE = 0.15;

  /** One finding that may be a burst lowers the capacity to no less than this share. */
  private static final double DEEPEST_CUT = 0.7;

  private final LossClassifier loss;
  private final MaxBandwidthFilter maxBandwidth;
  private Round.Totals pool = Round.Totals.EMPTY;
  private int lossyRounds;
  private long cutNs;
  private double foundRate;
  private double foundLoss = 1;

  PolicerDetector(LossClassifier loss, MaxBandwidthFilter maxBandwidth) {
    this.loss = loss;
    this.maxBandwidth = maxBandwidth;
  }

  /** Takes a round that met no queue, on a link that has shown its limit. */
  void onRound(long nowNs, Round round) {
    if (round.startNs() < cutNs) {
      return;
    }
    LossStatistics lowRate = loss.lowRate();
    pool = pool.plus(round.totals());
    lossyRounds += round.totals().lost() > 0 ? 1 : 0;
    double usual = lowRate.packets() == 0 ? LossClassifier.MAX_RANDOM_LOSS : lowRate.rate();
    double surplus = pool.lost() - (usual + TOLERATED_LOSS) * pool.packets();
    boolean sure =
        surplus > SURPLUS_LOSSES + SIGNIFICANT_DEVIATIONS * lowRate.deviation(pool.packets());
    if (sure && (lossyRounds >= LOSSY_ROUNDS || LossClassifier.isCollapse(pool))) {
      cut(nowNs, pool.arrivalRate() * (1 - loss.randomLoss()) / (1 - lowRate.rate()));
    }
    if (surplus <= 0 || cutNs == nowNs) {
      pool = Round.Totals.EMPTY;
      lossyRounds = 0;
    }
    if (lowRate.lost() >= SURPLUS_LOSSES && lowRate.rate() > foundLoss / 2) {
      maxBandwidth.lift();
    }
  }

  private void cut(long nowNs, double rate) {
    if (rate < maxBandwidth.rate()) {
      if (Math.abs(rate - foundRate) < SAME_RATE * rate) {
        maxBandwidth.limitTo(rate);
      } else {
        boolean collapse = pool.loss() > LossClassifier.MAX_RANDOM_LOSS;
        maxBandwidth.restartAt(collapse ? rate : Math.max(rate, DEEPEST_CUT * maxBandwidth.rate()));
      }
    }
    cutNs = nowNs;
    foundRate = rate;
    foundLoss = pool.loss();
  }
}
