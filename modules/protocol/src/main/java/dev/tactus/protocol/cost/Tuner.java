package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.RttEstimator;

/** Keeps the plan for one policy toward one peer in step with the link and the load. */
public final class Tuner {
  private static final long REVIEW_NS = 100 * Time.MILLISECOND;

  /** After so many sends without a quiet moment, a review is made all the same. */
  private static final int BUSY_SENDS = 64;

  /** A batch that has not filled in so many times its expected time leaves as it is. */
  private static final double PATIENCE = 2;

  /** The measured time to pass the link is a mean over so many messages. */
  private static final double DEPARTURES = 64;

  private final ChannelPolicy policy;
  private final LinkEstimates link;
  private final long pinnedNs;
  private final long longestNs;
  private final WorkloadEstimator workload = new WorkloadEstimator();
  private PlanInputs conditions;
  private SendPlan plan;
  private boolean full;

  /** What the cost function makes of the present tactic. */
  private double modelledCost;

  private double modelledDepartureMs;
  private double load;
  private double departureMs;
  private int unreviewedSends;
  private long reviewedNs = Time.LONG_AGO;

  /**
   * What the session knows, beyond the link's estimates.
   *
   * @param loop whether each send hangs on the one before
   * @param full whether the link has shown its limit, and we have lately been near it
   * @param scarcity the price of a byte on a congested link, in milliseconds of waiting
   * @param otherLoad the share of the link that the other plans toward this peer take up
   * @param ownPeriodNs the period at which this side beats
   */
  public record Situation(
      int datagramSize,
      boolean loop,
      boolean full,
      double scarcity,
      double otherLoad,
      long ownPeriodNs) {}

  /**
   * Starts from the priors. δ is {@code pinnedNs} unless that is 0, and at most {@code longestNs}.
   */
  public Tuner(ChannelPolicy policy, LinkEstimates link, long pinnedNs, long longestNs) {
    this.policy = policy;
    this.link = link;
    this.pinnedNs = Math.min(pinnedNs, longestNs);
    this.longestNs = longestNs;
    conditions = observe(new Situation(1200, false, false, 0, 0, longestNs));
    plan = new SendPlan(SendParameters.PLAIN, 0, idlePeriodNs(), 0, policy.prices().perDatagram());
  }

  /**
   * The period of probes toward a silent peer. It is as likely to stay silent for as long again, so
   * a period p costs c-send·silence/p in probes, and p/2 of waiting for each message.
   */
  public static long probePeriodNs(Prices prices, long waitingMessages, long silenceNs) {
    double perMs = prices.perWaitMs() * waitingMessages;
    return perMs == 0
        ? Time.NEVER
        : Time.fromMs(Math.sqrt(2 * prices.perDatagram() * Time.toMs(silenceNs) / perMs));
  }

  public SendPlan plan() {
    return plan;
  }

  /** The messages per millisecond that the plan counts on. */
  public double plannedRate() {
    return conditions.load().rate();
  }

  /** The share of the link that the plan takes up. */
  public double load() {
    return load;
  }

  public String reason() {
    return PlanExplanation.of(policy, conditions, plan, pinnedNs != 0, full);
  }

  /** Notes that messages will have passed the link so long after they were sent. */
  public void onDeparted(long messages, double afterMs) {
    departureMs += (afterMs - departureMs) * Math.min(1, messages / DEPARTURES);
  }

  public void onSend(long nowNs, int messages, long bytes) {
    unreviewedSends++;
    workload.onSend(nowNs, messages, bytes);
  }

  public boolean isReviewDue(long nowNs) {
    return nowNs - reviewedNs >= REVIEW_NS;
  }

  /** Whether the review cannot wait for a quiet moment. */
  public boolean isReviewUrgent(long nowNs, boolean loop) {
    boolean unplanned = plannedRate() == 0 || (loop && !conditions.load().loop());
    return unplanned ? unreviewedSends > 0 : unreviewedSends >= BUSY_SENDS && isReviewDue(nowNs);
  }

  /** Plans anew if the estimates have moved. */
  public void review(long nowNs, Situation situation) {
    reviewedNs = nowNs;
    unreviewedSends = 0;
    workload.update(nowNs);
    full = situation.full();
    PlanInputs present = observe(situation);
    boolean auto = policy.strategy() == StrategyKind.AUTO;
    if (!present.resembles(conditions) && present.load().rate() > 0) {
      conditions = present;
      plan = auto ? planTactic() : planPeriod();
    }
    if (auto && plannedRate() > 0) {
      // Near a link's limit, the queue hangs on the rate more finely than that can be estimated.
      boolean queues = full || conditions.capacity().msPerByte() > 0;
      double errorMs = queues ? departureMs - modelledDepartureMs : 0;
      double error = Math.copySign(policy.prices().bill(0, 0, Math.abs(errorMs)), errorMs);
      plan = plan.withCost(Math.max(plan.leastCost(), modelledCost + error));
    }
  }

  private SendPlan planTactic() {
    ChannelPolicy.Fixed fixed = policy.fixed();
    SendParameters tactic =
        ParameterSearch.choose(conditions, fixed, plan.tactic(), link.randomLossOut().doubt());
    CostFunction cost = new CostFunction(conditions, tactic);
    modelledCost = cost.perMessage();
    modelledDepartureMs = cost.departureMs();
    load = cost.load();
    if (fixed != null && fixed.fixesHold()) {
      SendParameters byTime = tactic.withBatch(fixed.holdNs() == 0 ? 1 : Integer.MAX_VALUE);
      return new SendPlan(byTime, fixed.holdNs(), idlePeriodNs(), modelledCost, leastCost(tactic));
    }
    long holdNs = Time.fromMs(PATIENCE * (tactic.batch() - 1) / conditions.load().rate());
    return new SendPlan(tactic, holdNs, idlePeriodNs(), modelledCost, leastCost(tactic));
  }

  private SendPlan planPeriod() {
    PeriodCost cost = new PeriodCost(policy.strategy(), conditions);
    long periodNs = pinnedNs;
    if (periodNs == 0) {
      long presentMs = Math.max(1, plan.periodNs() / Time.MILLISECOND);
      periodNs = cost.best(presentMs, Math.max(1, longestNs / Time.MILLISECOND)) * Time.MILLISECOND;
    }
    return new SendPlan(
        SendParameters.PLAIN,
        0,
        periodNs,
        cost.at(Time.toMs(periodNs)),
        leastCost(SendParameters.PLAIN));
  }

  private double leastCost(SendParameters tactic) {
    double tries = 1 / (1 - conditions.link().lossOut());
    double delayMs = link.roundTrip().isMeasured() ? conditions.link().delayMs() : 0;
    return policy
        .prices()
        .bill(tries / tactic.batch(), tries * conditions.load().meanBytes(), delayMs);
  }

  private long idlePeriodNs() {
    return pinnedNs != 0 && policy.strategy() == StrategyKind.AUTO ? pinnedNs : longestNs;
  }

  private PlanInputs observe(Situation situation) {
    RttEstimator roundTrip = link.roundTrip();
    // The paper's protocols count transmission time as part of τ.
    long delayNs = policy.strategy() == StrategyKind.AUTO ? link.transitNs() : roundTrip.oneWayNs();
    long marginNs = Math.max(roundTrip.overdueNs() - 2 * roundTrip.oneWayNs(), Time.MILLISECOND);
    PlanInputs.Link measured =
        new PlanInputs.Link(
            Time.toMs(delayNs),
            Time.toMs(2 * delayNs + marginNs),
            Math.min(0.9, link.randomLossOut().rate()),
            link.burstsOut().fit(link.randomLossOut()),
            Math.min(0.9, link.lossIn().rate()),
            situation.datagramSize());
    PlanInputs.Capacity capacity =
        new PlanInputs.Capacity(
            link.rate().nsPerByte() / Time.MILLISECOND,
            situation.otherLoad(),
            situation.scarcity());
    return new PlanInputs(
        policy.prices(),
        measured,
        capacity,
        new PlanInputs.Load(
            workload.rate(),
            workload.doubt(),
            workload.meanBytes(),
            policy.ordered(),
            situation.loop()),
        Time.toMs(situation.ownPeriodNs()),
        Time.toMs(idlePeriodNs()));
  }
}
