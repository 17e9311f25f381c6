package dev.tactus.bench.links;

import dev.tactus.bench.load.PoissonSchedule;
import dev.tactus.bench.load.Waits;

/**
 * The messages of one run on one link, which every system gets alike.
 *
 * @param first the first message that is timed
 * @param end the first after those; more follow, so that the last timed ones are like the rest
 */
record Load(NamedLink link, long seed, PoissonSchedule schedule, int first, int end) {
  /** How long the timed messages get to arrive, after the last was due. */
  static final double PATIENCE_SECONDS = 10;

  static Load draw(NamedLink link, int run, double leadIn, double seconds) {
    long seed = 100L * run + NamedLink.ALL.indexOf(link);
    PoissonSchedule schedule =
        PoissonSchedule.draw(link.perSecond(), leadIn + seconds + PATIENCE_SECONDS, seed);
    int first = schedule.dueWithin(leadIn);
    int end = schedule.dueWithin(leadIn + seconds);
    if (end == first) {
      throw new IllegalArgumentException(
          "no message is due on " + link.name() + " in " + seconds + " s; raise --seconds");
    }
    return new Load(link, seed, schedule, first, end);
  }

  Waits lossless() {
    return link.lossless(schedule, first, end);
  }
}
