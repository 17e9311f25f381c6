package dev.tactus.bench.suites.links;

import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.PoissonSchedule;

/**
 * The messages of one run on one link, which every system gets alike.
 *
 * @param first the first message that is timed
 * @param end the first after those; more follow, so that the last timed ones are like the rest
 */
record LinkLoad(LinkProfile link, long seed, PoissonSchedule schedule, int first, int end) {
  /** How long the timed messages get to arrive, after the last was due. */
  static final double GRACE_SECONDS = 10;

  static LinkLoad draw(LinkProfile link, int run, double leadIn, double seconds) {
    long seed = 100L * run + LinkProfile.ALL.indexOf(link);
    PoissonSchedule schedule =
        PoissonSchedule.draw(link.perSecond(), leadIn + seconds + GRACE_SECONDS, seed);
    int first = schedule.dueWithin(leadIn);
    int end = schedule.dueWithin(leadIn + seconds);
    if (end == first) {
      throw new IllegalArgumentException(
          "no message is due on " + link.name() + " in " + seconds + " s; raise --seconds");
    }
    return new LinkLoad(link, seed, schedule, first, end);
  }

  LatencyStats lossless() {
    return link.lossless(schedule, first, end);
  }
}
