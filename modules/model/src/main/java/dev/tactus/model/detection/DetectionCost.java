package dev.tactus.model.detection;

/**
 * The expected cost, for each millisecond, of watching a peer. It is the trade of Theorem 5.1, with
 * failures in the place of messages:
 *
 * <pre>
 * price / δ  +  β · c-wait · (δ/2 + grace)  +  price · (pings and answers)  +  W · (false suspicions)
 * </pre>
 *
 * <p>A suspicion is false if loss takes a heartbeat, the later ones within the grace, and every
 * ping, or if the link or the peer only stalls. Each stall of length e that was seen counts as a
 * sign of longer ones, with a tail of (e/x)⁴. Times are in milliseconds.
 *
 * @param datagramPrice the price of a heartbeat, a ping or its answer
 * @param waitPrice c-wait, for each millisecond in which a failure goes unnoticed
 * @param falsePrice W, the price of a false suspicion
 * @param failureRate β, the restarts and outages in a millisecond
 * @param stalls Σe⁴ over the stalls of a millisecond
 */
public record DetectionCost(
    double datagramPrice,
    double waitPrice,
    double falsePrice,
    double failureRate,
    double stalls,
    Link link) {
  /** The power by which stalls grow rarer with their length. */
  public static final int STALL_TAIL = 4;

  /**
   * The link, as the watching node sees it.
   *
   * @param roundTrip the time within which a ping is answered, unless it is lost
   * @param minSpacing the least time between two pings that the link has room for
   * @param loss the chance that a heartbeat is lost
   * @param lossAfterLoss the same, if the one before it was
   * @param pingLoss the chance that a ping or its answer is lost, after a loss
   */
  public record Link(
      double roundTrip, double minSpacing, double loss, double lossAfterLoss, double pingLoss) {
    double pingArrives() {
      return Math.min(1, (1 - pingLoss) / (1 - lossAfterLoss));
    }
  }

  /** Returns the cost of a plan. */
  public double at(DetectionPlan plan) {
    double spacing = plan.pingSpacing(link);
    double pings = 0;
    double overdue = 0;
    double silentBefore = link.loss();
    int sent = 0;
    for (double due = plan.lead(); sent < plan.pings() && due < plan.grace(); due += spacing) {
      double silent = silentChance(plan, due);
      overdue += (silentBefore + silent) / 2 * (sent == 0 ? due : spacing);
      pings += silent;
      silentBefore = silent;
      sent++;
    }
    // Each datagram that is heard begins a new silence, and each answer puts a heartbeat off.
    double silences = 1 / (plan.period() + overdue);
    double answers = pings * link.pingArrives() * (1 - Math.min(0.5, spacing / plan.period()));
    double datagrams = 1 / plan.period() + silences * (pings + answers) + failureRate * sent;
    double falseSuspicions =
        silences * silentChance(plan, plan.grace()) + stalls / Math.pow(plan.grace(), STALL_TAIL);
    return datagramPrice * datagrams
        + failureRate * waitPrice * (plan.period() / 2 + plan.grace())
        + falsePrice * falseSuspicions;
  }

  /** The chance that loss alone keeps a live peer unheard until a heartbeat is so long overdue. */
  public double silentChance(DetectionPlan plan, double overdue) {
    double firstAnswer = plan.lead() + link.roundTrip();
    double heartbeats = Math.floor(Math.min(overdue, firstAnswer) / plan.period());
    double unheard = link.loss() * Math.pow(link.lossAfterLoss(), heartbeats);
    if (overdue < firstAnswer) {
      return unheard;
    }
    double spacing = plan.pingSpacing(link);
    double laterPings = Math.min(plan.pings() - 1, Math.floor((overdue - firstAnswer) / spacing));
    // An answer counts as a heartbeat, so the peer beats in between, and where a ping was lost.
    double between = Math.floor(spacing / plan.period());
    double instead = Math.floor(2 * spacing / plan.period()) - between;
    double eachLost =
        link.pingArrives() * Math.pow(link.lossAfterLoss(), 1 + between)
            + (1 - link.pingArrives()) * Math.pow(link.lossAfterLoss(), instead);
    return unheard * link.pingLoss() * Math.pow(eachLost, laterPings);
  }
}
