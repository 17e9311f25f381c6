package dev.tactus.protocol.path;

/**
 * Tells random loss, which a link has at any rate, from congestion loss, which our own rate causes.
 */
final class LossClassifier {
  static final double MAX_RANDOM_LOSS = 0.5;

  /** Rounds are pooled until they hold so many packets, to be compared. */
  private static final int BATCH_PACKETS = 200;

  /** Losses come in bursts, which makes their count vary so many times more than chance would. */
  private static final double CLUSTERING = 7;

  private static final double SIGNIFICANT_DEVIATIONS = 3.5;
  private static final double CLEAR_RISE = 1.25;

  /** The link is full if less than this share of what we added to our rate arrives. */
  private static final double USELESS_SHARE = 0.4;

  /** The prior is no random loss, with the weight of so many packets. */
  private static final double PRIOR_PACKETS = 8;

  private static final int COLLAPSE_PACKETS = 32;

  /** The usual rate of arrival is a mean over so many packets, and over a few rounds at most. */
  private static final double ARRIVAL_PACKETS = 32;

  private final LossStatistics lowRate = new LossStatistics();
  private final LossStatistics unqueued = new LossStatistics();

  /** Low-rate rounds again, but what they lose behind a standing queue is put down to the queue. */
  private final LossStatistics random = new LossStatistics();

  private double arrivedBytes;
  private double arrivingNs;

  private Round.Totals pool = Round.Totals.EMPTY;
  private Round.Totals reference = Round.Totals.EMPTY;

  /** Whether a round lost more than any link that we can use loses at random. */
  static boolean isCollapse(Round.Totals round) {
    double expected = MAX_RANDOM_LOSS * round.packets();
    return round.packets() >= COLLAPSE_PACKETS && round.lost() > expected + 2 * Math.sqrt(expected);
  }

  /** The share that is lost however slowly we send, and that we make up for. */
  double randomLoss() {
    return Math.min(MAX_RANDOM_LOSS, random.lost() / (random.packets() + PRIOR_PACKETS));
  }

  LossStatistics lowRate() {
    return lowRate;
  }

  /** The rate at which rounds at our full pace have lately arrived, or infinity. */
  double usualArrivalRate() {
    return arrivingNs == 0 ? Double.POSITIVE_INFINITY : arrivedBytes / arrivingNs;
  }

  /** Whether a round lost more than rounds that meet no queue do. */
  boolean exceedsUnqueued(Round.Totals round) {
    double expected = unqueued.rate() * round.packets();
    return round.lost()
        > expected + 3 * unqueued.deviation(round.packets()) + Math.min(1, 4 * expected);
  }

  void onUnqueued(Round.Totals round) {
    if (!isCollapse(round)) {
      unqueued.add(round.packets(), round.lost());
    }
  }

  /**
   * Overflow that was once taken for the link's own loss would excuse all later overflow, and the
   * queue would never empty to correct that. So the excuse fades for as long as a queue stands.
   */
  void onQueued() {
    unqueued.fade();
  }

  void onLowRate(Round.Totals round, boolean queued) {
    lowRate.add(round.packets(), round.lost());
    random.add(round.packets(), queued ? 0 : round.lost());
  }

  void onNetworkLimited(Round.Totals round) {
    double kept = Math.min(0.9, ARRIVAL_PACKETS / (ARRIVAL_PACKETS + round.packets()));
    arrivedBytes = kept * arrivedBytes + round.bytes() * (1 - round.loss());
    arrivingNs = kept * arrivingNs + round.durationNs();
  }

  void forgetArrivalRate() {
    arrivedBytes = 0;
    arrivingNs = 0;
  }

  /** Takes the next round, and returns whether sending more has only led to losing more. */
  boolean followsRate(Round.Totals round) {
    pool = pool.plus(round);
    if (pool.packets() < BATCH_PACKETS) {
      return false;
    }
    Round.Totals present = pool;
    pool = Round.Totals.EMPTY;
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

  private boolean losesMore(Round.Totals present) {
    double loss = present.plus(reference).loss();
    double variance = loss * (1 - loss) * (1.0 / present.packets() + 1.0 / reference.packets());
    return present.loss() - reference.loss()
        > SIGNIFICANT_DEVIATIONS * Math.sqrt(CLUSTERING * variance);
  }
}
