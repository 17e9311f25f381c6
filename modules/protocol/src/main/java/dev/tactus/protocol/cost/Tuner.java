package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.RoundTrip;

/** Keeps the plan for one policy toward one peer in step with the link and the load. */
public final class Tuner {
  private static final long REVIEW_NS = 100 * Time.MILLISECOND;

  /** After so many sends without a quiet moment, a review is made all the same. */
  private static final int BUSY_SENDS = 64;

  /** A batch that has not filled in so many times its expected time leaves as it is. */
  private static final double PATIENCE = 2;

  private final ChannelPolicy policy;
  private final LinkEstimates link;
  private final long pinnedNs;
  private final long longestNs;
  private final Workload workload = new Workload();
  private Conditions conditions;
  private Plan plan;
  private int unreviewedSends;
  private long reviewedNs = Time.LONG_AGO;

  /**
   * What the session knows, beyond the link's estimates.
   *
   * @param loop whether each send hangs on the one before
   * @param crowded whether data has lately had to wait for the link
   * @param ownPeriodNs the period at which this side beats
   */
  public record Situation(int datagramSize, boolean loop, boolean crowded, long ownPeriodNs) {}

  /**
   * Starts from the priors. δ is {@code pinnedNs} unless that is 0, and at most {@code longestNs}.
   */
  public Tuner(ChannelPolicy policy, LinkEstimates link, long pinnedNs, long longestNs) {
    this.policy = policy;
    this.link = link;
    this.pinnedNs = Math.min(pinnedNs, longestNs);
    this.longestNs = longestNs;
    conditions = observe(new Situation(1200, false, false, longestNs));
    plan = new Plan(Tactic.PLAIN, 0, idlePeriodNs(), 0, policy.prices().perDatagram());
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

  public Plan plan() {
    return plan;
  }

  /** The messages per millisecond that the plan counts on. */
  public double plannedRate() {
    return conditions.load().rate();
  }

  public String reason() {
    return Reason.of(policy.strategy(), conditions, plan, pinnedNs != 0);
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
    Conditions present = observe(situation);
    if (!present.resembles(conditions) && present.load().rate() > 0) {
      conditions = present;
      plan = policy.strategy() == StrategyKind.AUTO ? planTactic() : planPeriod();
    }
  }

  private Plan planTactic() {
    ChannelPolicy.Fixed fixed = policy.fixed();
    Tactic tactic = TacticSearch.choose(conditions, fixed, plan.tactic(), link.lossOut().doubt());
    double cost = new TacticCost(conditions, tactic).perMessage();
    if (fixed != null) {
      Tactic byTime = tactic.withBatch(fixed.holdNs() == 0 ? 1 : Integer.MAX_VALUE);
      return new Plan(byTime, fixed.holdNs(), idlePeriodNs(), cost, leastCost(tactic));
    }
    long holdNs = Time.fromMs(PATIENCE * (tactic.batch() - 1) / conditions.load().rate());
    return new Plan(tactic, holdNs, idlePeriodNs(), cost, leastCost(tactic));
  }

  private Plan planPeriod() {
    PeriodCost cost = new PeriodCost(policy.strategy(), conditions);
    long periodNs = pinnedNs;
    if (periodNs == 0) {
      long presentMs = Math.max(1, plan.periodNs() / Time.MILLISECOND);
      periodNs = cost.best(presentMs, Math.max(1, longestNs / Time.MILLISECOND)) * Time.MILLISECOND;
    }
    return new Plan(
        Tactic.PLAIN, 0, periodNs, cost.at(Time.toMs(periodNs)), leastCost(Tactic.PLAIN));
  }

  private double leastCost(Tactic tactic) {
    double tries = 1 / (1 - conditions.link().lossOut());
    double delayMs = link.roundTrip().isMeasured() ? conditions.link().delayMs() : 0;
    return policy
        .prices()
        .bill(tries / tactic.batch(), tries * conditions.load().meanBytes(), delayMs);
  }

  private long idlePeriodNs() {
    return pinnedNs != 0 && policy.strategy() == StrategyKind.AUTO ? pinnedNs : longestNs;
  }

  private Conditions observe(Situation situation) {
    RoundTrip roundTrip = link.roundTrip();
    Conditions.Link measured =
        new Conditions.Link(
            Time.toMs(roundTrip.oneWayNs()),
            Time.toMs(Math.max(roundTrip.overdueNs(), 2 * roundTrip.oneWayNs() + Time.MILLISECOND)),
            Math.min(0.9, link.lossOut().rate()),
            link.burstsOut().fit(link.lossOut()),
            Math.min(0.9, link.lossIn().rate()),
            situation.datagramSize());
    Conditions.Load load =
        new Conditions.Load(
            workload.rate(),
            workload.meanBytes(),
            policy.ordered(),
            situation.loop(),
            situation.crowded());
    return new Conditions(
        policy.prices(),
        measured,
        load,
        Time.toMs(situation.ownPeriodNs()),
        Time.toMs(idlePeriodNs()));
  }
}
