package dev.tactus.protocol.cost;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.protocol.path.LinkEstimates;
import dev.tactus.protocol.path.RttEstimator;

/**
 * Keeps the plan for one policy toward one peer in step with the link and the load. Under the
 * paper's strategies that includes δ; {@code auto} sends without one.
 */
public final class Tuner {
  private static final long REVIEW_NS = 100 * Time.MILLISECOND;

  /** After so many sends without a quiet moment, a review is made all the same. */
  private static final int BUSY_SENDS = 64;

  /** A batch or a block that has not filled in so many times its expected time leaves as it is. */
  private static final double HOLD_FACTOR = 2;

  /** The measured time to pass the link is a mean over so many messages. */
  private static final double DEPARTURES = 64;

  /** One message a minute. */
  private static final double IDLE_RATE = 1.0 / 60_000;

  private final ChannelPolicy policy;
  private final long pinnedNs;
  private final long maxPeriodNs;
  private final WorkloadEstimator workload = new WorkloadEstimator();
  private PlannedPath path;
  private PlanInputs inputs;
  private SendPlan plan;
  private boolean full;
  private boolean budgeted;

  /** What the cost function makes of the present parameters. */
  private double modelledCost;

  private double modelledDepartureMs;
  private double load;
  private double departureMs;
  private int unreviewedSends;
  private long reviewedNs = Time.LONG_AGO;

  /**
   * What the session knows, beyond the link's estimates.
   *
   * @param decodes whether the peer decodes repair; otherwise it gets copies
   * @param closedLoop whether each send depends on the one before
   * @param full whether the link has shown its limit, and we have lately been near it
   * @param scarcity the price of a byte on a congested link, in milliseconds of waiting
   * @param budgetScarcity what a budget adds to that, while spending is ahead of its pace
   * @param otherLoad the share of the link that the other plans toward this peer take up
   * @param ownPeriodNs the period at which this side sends heartbeats
   * @param peerPeriodNs the same for the peer
   */
  public record Situation(
      int datagramSize,
      boolean decodes,
      boolean closedLoop,
      boolean full,
      double scarcity,
      double budgetScarcity,
      double otherLoad,
      long ownPeriodNs,
      long peerPeriodNs) {}

  /**
   * Starts from the priors. δ is {@code pinnedNs} unless that is 0, and at most {@code
   * maxPeriodNs}.
   */
  public Tuner(ChannelPolicy policy, LinkEstimates link, long pinnedNs, long maxPeriodNs) {
    this.policy = policy;
    path = PlannedPath.only(link);
    this.pinnedNs = Math.min(pinnedNs, maxPeriodNs);
    this.maxPeriodNs = maxPeriodNs;
    inputs = observe(new Situation(1200, false, false, false, 0, 0, 0, maxPeriodNs, maxPeriodNs));
    plan =
        new SendPlan(
            SendParameters.PLAIN,
            0,
            SendPlan.Block.SINGLE,
            maxPeriodNs,
            0,
            policy.prices().perDatagram());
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
    return inputs.load().rate();
  }

  /** The same, but never 0: even an idle channel will send again. */
  public double expectedRate() {
    return Math.max(IDLE_RATE, plannedRate());
  }

  /** The payload of a batch. */
  public double batchBytes() {
    return batch() * inputs.load().meanBytes();
  }

  /** How many messages leave together. */
  public double batch() {
    return Math.min(plan.parameters().batch(), 1 + plannedRate() * Time.toMs(plan.holdNs()));
  }

  /** An ack that waits covers the batches that come meanwhile. */
  public double acksPerBatch() {
    return 1 / (1 + plannedRate() / batch() * plan.parameters().ackDelayMs());
  }

  /** The share of the link that the plan takes up. */
  public double load() {
    return load;
  }

  public boolean isPlannedFor(LinkEstimates link) {
    return path.link().equals(link);
  }

  public String reason() {
    return PlanExplanation.of(policy, inputs, plan, pinnedNs != 0, full, budgeted);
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
    boolean unplanned = plannedRate() == 0 || (loop && !inputs.load().closedLoop());
    return unplanned ? unreviewedSends > 0 : unreviewedSends >= BUSY_SENDS && isReviewDue(nowNs);
  }

  /** Plans anew if the estimates have moved. */
  public void review(long nowNs, PlannedPath taken, Situation situation) {
    path = taken;
    reviewedNs = nowNs;
    unreviewedSends = 0;
    workload.update(nowNs);
    full = situation.full();
    budgeted = situation.budgetScarcity() > situation.scarcity();
    PlanInputs present = observe(situation);
    boolean auto = policy.strategy() == StrategyKind.AUTO;
    if (!present.resembles(inputs) && present.load().rate() > 0) {
      inputs = present;
      plan = auto ? planAuto() : planPeriod();
    }
    if (auto && plannedRate() > 0) {
      // Near a link's limit, the queue depends on the rate more finely than that can be estimated.
      boolean queues = full || inputs.capacity().msPerByte() > 0;
      double errorMs = queues ? departureMs - modelledDepartureMs : 0;
      double error = Math.copySign(policy.prices().bill(0, 0, Math.abs(errorMs)), errorMs);
      plan = plan.withCost(Math.max(plan.marginalCost(), modelledCost + error + path.copyCost()));
    }
  }

  private SendPlan planAuto() {
    ChannelPolicy.Fixed fixed = policy.fixed();
    SendParameters parameters =
        ParameterSearch.choose(
            inputs,
            fixed,
            plan.parameters(),
            path.link().randomLossOut().standardError() * path.copyLoss());
    CostFunction cost = new CostFunction(inputs, parameters);
    modelledCost = cost.perMessage();
    modelledDepartureMs = cost.departureMs();
    load = cost.load();
    double fillMs = parameters.batch() * (parameters.repair().block() - 1) / inputs.load().rate();
    SendPlan.Block block =
        new SendPlan.Block(cost.blockPackets(), Time.fromMs(HOLD_FACTOR * fillMs));
    if (fixed != null && fixed.fixesHold()) {
      SendParameters byTime = parameters.withBatch(fixed.holdNs() == 0 ? 1 : Integer.MAX_VALUE);
      return new SendPlan(
          byTime, fixed.holdNs(), block, maxPeriodNs, modelledCost, leastCost(parameters));
    }
    long holdNs = Time.fromMs(HOLD_FACTOR * (parameters.batch() - 1) / inputs.load().rate());
    return new SendPlan(
        parameters, holdNs, block, maxPeriodNs, modelledCost, leastCost(parameters));
  }

  private SendPlan planPeriod() {
    PeriodCost cost = new PeriodCost(policy.strategy(), inputs);
    long periodNs = pinnedNs;
    if (periodNs == 0) {
      long presentMs = Math.max(1, plan.periodNs() / Time.MILLISECOND);
      periodNs =
          cost.best(presentMs, Math.max(1, maxPeriodNs / Time.MILLISECOND)) * Time.MILLISECOND;
    }
    return new SendPlan(
        SendParameters.PLAIN,
        0,
        SendPlan.Block.SINGLE,
        periodNs,
        cost.at(Time.toMs(periodNs)),
        leastCost(SendParameters.PLAIN));
  }

  private double leastCost(SendParameters parameters) {
    double tries = 1 / (1 - inputs.link().lossOut());
    double delayMs = path.link().rtt().isMeasured() ? inputs.link().delayMs() : 0;
    return inputs
        .prices()
        .bill(tries / parameters.batch(), tries * inputs.load().meanBytes(), delayMs);
  }

  private PlanInputs observe(Situation situation) {
    LinkEstimates link = path.link();
    RttEstimator rtt = link.rtt();
    // The paper's protocols count transmission time as part of τ.
    long delayNs = policy.strategy() == StrategyKind.AUTO ? link.transitNs() : rtt.oneWayNs();
    long marginNs =
        Math.max(rtt.probeTimeoutNs() - 2 * rtt.oneWayNs(), Time.fromMs(PlanInputs.MIN_MARGIN_MS));
    PlanInputs.Link measured =
        new PlanInputs.Link(
            Time.toMs(delayNs),
            Time.toMs(2 * delayNs + marginNs),
            Math.min(PlanInputs.MAX_LOSS, link.randomLossOut().observedRate() * path.copyLoss()),
            link.burstsOut().fit(link.randomLossOut()),
            Math.min(PlanInputs.MAX_LOSS, link.lossIn().rate()),
            situation.datagramSize(),
            situation.decodes());
    PlanInputs.Capacity capacity =
        new PlanInputs.Capacity(
            link.rate().nsPerByte() / Time.MILLISECOND,
            situation.otherLoad(),
            situation.scarcity() + situation.budgetScarcity());
    return new PlanInputs(
        path.prices().applyTo(policy.prices()),
        measured,
        capacity,
        new PlanInputs.Load(
            workload.rate(),
            workload.standardError(),
            workload.meanBytes(),
            policy.ordered(),
            situation.closedLoop()),
        Time.toMs(situation.ownPeriodNs()),
        Time.toMs(situation.peerPeriodNs()));
  }
}
