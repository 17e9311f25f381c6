package dev.tactus.model.detection;

/**
 * How a node watches a peer. Times are in milliseconds.
 *
 * @param period δ: the peer sends a heartbeat when it has sent nothing for so long
 * @param grace how long a heartbeat may be overdue before the peer is suspected
 * @param pings how many answers the node asks for within the grace
 */
public record DetectionPlan(double period, double grace, int pings) {
  /** The first ping leaves after this share of the grace, so that jitter causes none. */
  private static final double LEAD = 1.0 / 8;

  /** How long a heartbeat is overdue when the first ping leaves. */
  public double lead() {
    return LEAD * grace;
  }

  /** The time between two pings, such that the last can be answered in time. */
  public double pingSpacing(DetectionCost.Link link) {
    return Math.max(link.minSpacing(), (grace - lead() - link.roundTrip()) / pings);
  }

  DetectionPlan withPeriod(double newPeriod) {
    return new DetectionPlan(newPeriod, grace, pings);
  }

  DetectionPlan withGrace(double newGrace) {
    return new DetectionPlan(period, newGrace, pings);
  }

  DetectionPlan withPings(int count) {
    return new DetectionPlan(period, grace, count);
  }
}
