package dev.tactus.protocol.heartbeat;

import dev.tactus.model.Prices;
import dev.tactus.model.detection.DetectionCost;
import dev.tactus.model.detection.DetectionPlan;
import dev.tactus.model.detection.DetectionSearch;
import dev.tactus.protocol.api.DetectionTime;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.LossEstimator;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Keeps δ, the grace and the number of pings for one peer at the least {@link DetectionCost}, as
 * the estimates of its failures, its stalls and the link change.
 */
public final class DetectionTuner {
  private static final long REVIEW_NS = Time.SECOND;
  private static final double MIN_PERIOD_MS = 10;

  /** A heartbeat as a UDP payload, roughly. */
  private static final int HEARTBEAT_BYTES = 30;

  /**
   * A false suspicion costs what waiting for the whole detection time does, and so many datagrams.
   * Without those, it would be free where waiting is.
   */
  private static final double FALSE_SUSPICION_DATAGRAMS = 1000;

  /** A silence that loss explains less often than this is a stall. */
  private static final double UNLIKELY = 1e-4;

  private final long detectWithinNs;
  private final FailureRateEstimator failures = new FailureRateEstimator();
  private final StallEstimator stalls = new StallEstimator();
  private LinkEstimates link;
  private Terms terms;
  private DetectionCost cost;
  private DetectionPlan plan;
  private DetectionSearch.@Nullable Bounds plannedBounds;
  private long reviewedNs = Time.LONG_AGO;

  /**
   * What the user and the sending side ask for.
   *
   * @param perByte what a budget adds to the price of a byte. The price of congestion changes too
   *     fast for δ, so a queue stretches the heartbeats at their sender instead.
   * @param minPeriodNs the shortest δ that a budget pays for. It outranks the detection time.
   * @param fixedPeriodNs the δ that is pinned or that a strategy needs, or {@link Time#NEVER}
   */
  public record Terms(Prices prices, double perByte, long minPeriodNs, long fixedPeriodNs) {}

  public DetectionTuner(long detectWithinNs, Prices prices, LinkEstimates link) {
    this.detectWithinNs = detectWithinNs;
    this.link = link;
    terms = new Terms(prices, 0, 0, Time.NEVER);
    cost = observe(0);
    plan = bounds().mostPatient();
  }

  /** The δ to ask the peer for. */
  public long periodNs() {
    return Time.fromMs(plan.period());
  }

  public boolean isReviewDue(long nowNs, long fixedPeriodNs) {
    return nowNs - reviewedNs >= REVIEW_NS || fixedPeriodNs != terms.fixedPeriodNs();
  }

  /** Plans anew if the terms or the estimates have moved. */
  public void review(long nowNs, LinkEstimates ofPrimaryPath, Terms present) {
    link = ofPrimaryPath;
    reviewedNs = nowNs;
    terms = present;
    DetectionCost observed = observe(nowNs);
    DetectionSearch.Bounds bounds = bounds();
    if (!bounds.equals(plannedBounds) || !resembles(observed, cost)) {
      plannedBounds = bounds;
      cost = observed;
      plan = DetectionSearch.choose(cost, bounds, plan);
    }
  }

  /** Says in one sentence what δ is, and why. */
  public String reason() {
    String why;
    if (periodNs() <= terms.minPeriodNs()) {
      why = "as the budget pays for no more";
    } else if (terms.fixedPeriodNs() != Time.NEVER) {
      why = "as pinned or as the strategy needs";
    } else if (plan.period() >= bounds().maxPeriod()) {
      why = "as seldom as the detection time allows";
    } else {
      why = "which costs least with a failure every " + describe(1 / cost.failureRate());
    }
    return String.format(
        Locale.ROOT,
        "The peer beats every %.0f ms, %s, and is suspected after %.0f ms of silence.",
        plan.period(),
        why,
        plan.period() + plan.grace());
  }

  /** Whether the prices, and not a limit, have set δ. */
  public boolean isChosenByCost() {
    return plan.period() < bounds().maxPeriod();
  }

  /** The silence after which a peer that beats at this period is suspected. */
  long timeoutNs(long periodNs) {
    return Math.min(limitNs(periodNs), periodNs + Time.fromMs(plan.grace()));
  }

  long pingLeadNs() {
    return Time.fromMs(plan.lead());
  }

  long pingSpacingNs() {
    return Time.fromMs(plan.pingSpacing(cost.link()));
  }

  int pings() {
    return plan.pings();
  }

  /**
   * Learns from a silence that has ended, of a peer that was to beat at this period. One that
   * outlasted the detection time was a failure. In a shorter one, a suspicion would have been
   * false.
   */
  void onSilenceEnded(long nowNs, long silenceNs, long periodNs) {
    double overdueMs = Time.toMs(silenceNs - periodNs);
    stalls.onTimeWatched(Time.toMs(Math.min(silenceNs, periodNs)));
    if (silenceNs >= limitNs(periodNs)) {
      onFailure(nowNs - silenceNs);
    } else if (overdueMs > plan.lead() && cost.silentChance(plan, overdueMs) < UNLIKELY) {
      stalls.onStall(overdueMs);
      reviewedNs = Time.LONG_AGO;
    }
  }

  void onFailure(long beganNs) {
    failures.onFailure(beganNs);
    reviewedNs = Time.LONG_AGO;
  }

  private long limitNs(long periodNs) {
    return Math.max(detectWithinNs, DetectionTime.allowing(periodNs));
  }

  private DetectionSearch.Bounds bounds() {
    long limitNs = limitNs(terms.minPeriodNs());
    double mostMs = Time.toMs(DetectionTime.maxPeriodNs(limitNs));
    // A peer that sends full datagrams cannot be heard more often than the link passes them.
    double leastMs = Math.max(MIN_PERIOD_MS, Math.rint(Time.toMs(link.fullDatagramNs())));
    if (terms.fixedPeriodNs() != Time.NEVER) {
      mostMs = Math.min(mostMs, Time.toMs(terms.fixedPeriodNs()));
      leastMs = mostMs;
    }
    double budgetMs = Time.toMs(terms.minPeriodNs());
    return new DetectionSearch.Bounds(
        Math.max(budgetMs, Math.min(leastMs, mostMs)),
        Math.max(budgetMs, mostMs),
        Time.toMs(limitNs));
  }

  private DetectionCost observe(long nowNs) {
    Prices prices = terms.prices();
    double datagram =
        prices.bill(1, HEARTBEAT_BYTES, 0)
            + terms.perByte() * (HEARTBEAT_BYTES + LinkEstimates.IP_HEADER_BYTES);
    double ofDetectionTime = prices.bill(0, 0, Time.toMs(limitNs(terms.minPeriodNs())));

    LossEstimator in = link.lossIn();
    LossEstimator out = link.lossOut();
    double again = Math.max(in.cautiousRateAfterLoss(), out.cautiousRateAfterLoss());
    return new DetectionCost(
        datagram,
        prices.perWaitMs(),
        ofDetectionTime + FALSE_SUSPICION_DATAGRAMS * datagram,
        failures.perMs(nowNs),
        stalls.perMs(),
        new DetectionCost.Link(
            Time.toMs(link.rtt().probeTimeoutNs()),
            Time.toMs(link.pingSpacingNs()),
            in.rate(),
            in.cautiousRateAfterLoss(),
            again + (1 - again) * Math.min(in.rate(), out.rate())));
  }

  /** Whether a plan for the one is as good for the other. Each input counts by its effect. */
  private boolean resembles(DetectionCost one, DetectionCost other) {
    double slackMs = plan.grace() / 32;
    return isNear(one.datagramPrice(), other.datagramPrice(), 1.25)
        && one.waitPrice() == other.waitPrice()
        && isNear(one.failureRate(), other.failureRate(), 1.25)
        && isNear(one.stalls(), other.stalls(), 2)
        && isNear(one.link().loss() + 0.005, other.link().loss() + 0.005, 2)
        && isNear(1 - one.link().pingLoss(), 1 - other.link().pingLoss(), 1.25)
        && isNear(one.link().roundTrip() + slackMs, other.link().roundTrip() + slackMs, 1.5)
        && isNear(one.link().minSpacing() + slackMs, other.link().minSpacing() + slackMs, 1.5);
  }

  private static boolean isNear(double one, double other, double factor) {
    return one <= factor * other && other <= factor * one;
  }

  private static String describe(double ms) {
    if (ms < 120_000) {
      return String.format(Locale.ROOT, "%.0f s", Math.max(1, ms / 1000));
    }
    return ms < 7_200_000
        ? String.format(Locale.ROOT, "%.0f minutes", ms / 60_000)
        : String.format(Locale.ROOT, "%.0f hours", ms / 3_600_000);
  }
}
