package dev.tactus.protocol.path;

/**
 * Notices a rate that is lost with no queue to warn of it, as behind a policer: round after round
 * loses clearly more than gentle rounds do. A burst of loss looks the same, but seldom twice at the
 * same rate.
 */
final class PolicerDetector {
  /** A loss rate that exceeds the gentle one by less than this is no reason to slow down. */
  private static final double TOLERATED_LOSS = 0.03;

  private static final double SURPLUS_LOSSES = 3;
  private static final double SURE_DEVIATIONS = 3.5;
  private static final int LOSSY_ROUNDS = 3;
  private static final double SAME_RATE = 0.15;

  /** One finding that may be a burst lowers the capacity to no less than this share. */
  private static final double DEEPEST_CUT = 0.7;

  private final LossClassifier loss;
  private final MaxBandwidthFilter capacity;
  private Round.Batch pool = Round.Batch.EMPTY;
  private int lossyRounds;
  private long cutNs;
  private double foundRate;
  private double foundLoss = 1;

  PolicerDetector(LossClassifier loss, MaxBandwidthFilter capacity) {
    this.loss = loss;
    this.capacity = capacity;
  }

  /** Takes a round that met no queue, on a link that has shown its limit. */
  void onRound(long nowNs, Round round) {
    if (round.startNs() < cutNs) {
      return;
    }
    LossStatistics gentle = loss.gentle();
    pool = pool.plus(round.batch());
    lossyRounds += round.batch().lost() > 0 ? 1 : 0;
    double usual = gentle.packets() == 0 ? LossClassifier.MOST_RANDOM_LOSS : gentle.rate();
    double surplus = pool.lost() - (usual + TOLERATED_LOSS) * pool.packets();
    boolean sure = surplus > SURPLUS_LOSSES + SURE_DEVIATIONS * gentle.deviation(pool.packets());
    if (sure && (lossyRounds >= LOSSY_ROUNDS || LossClassifier.isCollapse(pool))) {
      cut(nowNs, pool.arrivalRate() * (1 - loss.randomLoss()) / (1 - gentle.rate()));
    }
    if (surplus <= 0 || cutNs == nowNs) {
      pool = Round.Batch.EMPTY;
      lossyRounds = 0;
    }
    if (gentle.lost() >= SURPLUS_LOSSES && gentle.rate() > foundLoss / 2) {
      capacity.lift();
    }
  }

  private void cut(long nowNs, double rate) {
    if (rate < capacity.rate()) {
      if (Math.abs(rate - foundRate) < SAME_RATE * rate) {
        capacity.limitTo(rate);
      } else {
        boolean collapse = pool.loss() > LossClassifier.MOST_RANDOM_LOSS;
        capacity.restartAt(collapse ? rate : Math.max(rate, DEEPEST_CUT * capacity.rate()));
      }
    }
    cutNs = nowNs;
    foundRate = rate;
    foundLoss = pool.loss();
  }
}
