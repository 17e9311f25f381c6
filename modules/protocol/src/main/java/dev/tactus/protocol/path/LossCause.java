package dev.tactus.protocol.path;

/** Tells the loss that a link has at any rate from the loss that our own rate brings about. */
final class LossCause {
  private static final double MOST_RANDOM_LOSS = 0.5;

  /** Rounds are pooled until they hold so many packets, to be compared. */
  private static final int BATCH_PACKETS = 200;

  /** Losses come in bursts, which makes their count vary so many times more than chance would. */
  private static final double CLUSTERING = 7;

  private static final double SURE_DEVIATIONS = 3.5;
  private static final double CLEAR_RISE = 1.25;

  /** The link is full if less than this share of what we added to our rate arrives. */
  private static final double USELESS_SHARE = 0.4;

  private static final double BACK_OFF = 0.85;
  private static final double LEAST_RESTRAINT = 0.75;
  private static final double RECOVERY_PER_ROUND = 0.002;

  private double restraint = 1;
  private double gentlePackets;
  private double gentleLosses;
  private Round.Batch pool = Round.Batch.EMPTY;
  private Round.Batch reference = Round.Batch.EMPTY;

  /** The share that is lost however gently we send. */
  double randomLoss() {
    return Math.min(MOST_RANDOM_LOSS, gentleLosses / (gentlePackets + 1));
  }

  /** The share of the window to use. It is less while the queue at the bottleneck overflows. */
  double restraint() {
    return restraint;
  }

  void onRound(Round.Batch round, boolean queued) {
    boolean overflowed = queued && round.loss() > 2 * randomLoss();
    restraint =
        overflowed
            ? Math.max(LEAST_RESTRAINT, BACK_OFF * restraint)
            : Math.min(1, restraint + RECOVERY_PER_ROUND);
  }

  /** What is lost behind a standing queue is put down to the queue, whoever fills it. */
  void onGentle(Round.Batch round, boolean queued) {
    double kept = BATCH_PACKETS / (BATCH_PACKETS + Math.min(gentlePackets, 2.0 * round.packets()));
    gentlePackets = kept * gentlePackets + round.packets();
    gentleLosses = kept * gentleLosses + (queued ? 0 : round.lost());
  }

  /** Takes the next round, and returns whether sending more has only led to losing more. */
  boolean followsRate(Round.Batch round) {
    pool = pool.plus(round);
    if (pool.packets() < BATCH_PACKETS) {
      return false;
    }
    Round.Batch present = pool;
    pool = Round.Batch.EMPTY;
    double added = present.sendingRate() - reference.sendingRate();
    boolean faster = present.sendingRate() > CLEAR_RISE * reference.sendingRate();
    boolean useless = present.arrivalRate() - reference.arrivalRate() < USELESS_SHARE * added;
    if (reference.packets() > 0 && faster && useless && losesMore(present)) {
      return true;
    }
    // A slow climb is compared with its start, for as long as it brings nothing.
    boolean climbing = reference.packets() > 0 && added > 0 && useless;
    if (!climbing || (!faster && losesMore(present) && added < 0.1 * reference.sendingRate())) {
      reference = present;
    }
    return false;
  }

  private boolean losesMore(Round.Batch present) {
    double loss = present.plus(reference).loss();
    double variance = loss * (1 - loss) * (1.0 / present.packets() + 1.0 / reference.packets());
    return present.loss() - reference.loss() > SURE_DEVIATIONS * Math.sqrt(CLUSTERING * variance);
  }
}
