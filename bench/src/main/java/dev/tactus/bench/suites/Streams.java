package dev.tactus.bench.suites;

import dev.tactus.bench.Pair;
import dev.tactus.bench.link.Link;
import dev.tactus.bench.link.Traffic;
import dev.tactus.bench.load.Clock;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Route;
import dev.tactus.bench.load.Schedule;
import dev.tactus.bench.load.Transport;
import dev.tactus.bench.load.Waits;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Light, steady streams over the link: one in each lane, all of one system. */
final class Streams {
  static final int PER_SECOND = 200;

  private static final int SIZE = 128;
  private static final int WARM_UP_PER_SECOND = 5000;
  private static final double PATIENCE_SECONDS = 3;

  /** The counters are read this long before and after the timed messages, so as to delay none. */
  private static final long MARGIN_NS = 100 * Clock.MS;

  /** What one lane carries, and its loss in percent. */
  record Lane(Transport system, int loss) {}

  /** What a message of one lane took on average, and how long the messages waited. */
  record Spent(double datagrams, double bytes, Waits waits) {
    double cost(Prices prices) {
      return prices.bill(datagrams, bytes, waits.meanNs() / Clock.MS);
    }
  }

  private Streams() {}

  /** Returns a warm-up with a faster stream, which loses packets so that recovery is compiled. */
  static Pair.WarmUp warmUp(Link link, Transport system) {
    return pair -> {
      try (Flow flow = Flow.open(pair, system, Goal.STREAM, SIZE)) {
        link.lose(1);
        Schedule schedule =
            new Schedule.Steady(System.nanoTime(), Clock.SECOND / WARM_UP_PER_SECOND);
        flow.sender().tell(sender -> sender.follow(schedule));
        Clock.sleep(Pair.WarmUp.SECONDS);
        link.lose();
      }
    };
  }

  /** Connects on a clean link, and then sends until the timed messages have all come. */
  static List<Spent> run(Pair pair, Link link, List<Lane> lanes, double leadIn, double seconds)
      throws IOException {
    int first = (int) (leadIn * PER_SECOND);
    int timed = first + (int) (seconds * PER_SECOND);
    List<Flow> flows = new ArrayList<>();
    for (Lane lane : lanes) {
      flows.add(
          Flow.open(pair, lane.system(), Route.in(link, flows.size(), Goal.STREAM), SIZE, timed));
    }
    link.lose(lanes.stream().mapToInt(Lane::loss).toArray());
    List<Schedule> schedules = start(flows);

    Clock.sleepUntil(schedules.get(0).dueNs(first) - MARGIN_NS);
    long fromNs = System.nanoTime();
    List<Traffic> before = link.traffic();
    Clock.sleepUntil(schedules.get(0).dueNs(timed) + MARGIN_NS);
    double messages = (double) (System.nanoTime() - fromNs) * PER_SECOND / Clock.SECOND;
    List<Traffic> after = link.traffic();

    List<Spent> spent = new ArrayList<>();
    for (int lane = 0; lane < lanes.size(); lane++) {
      Schedule schedule = schedules.get(lane);
      Waits waits =
          flows.get(lane).receiver().ask(end -> end.waits(schedule, first, PATIENCE_SECONDS));
      flows.get(lane).verify();
      Traffic traffic = after.get(lane).minus(before.get(lane));
      if (traffic.packets() == 0) {
        throw new IOException("the link counted no packet in lane " + lane);
      }
      spent.add(new Spent(traffic.packets() / messages, traffic.bytes() / messages, waits));
    }
    link.lose();
    for (Flow flow : flows) {
      flow.close();
    }
    return spent;
  }

  /** Starts the lanes evenly out of step, so that they do not want a core at the same moment. */
  private static List<Schedule> start(List<Flow> flows) throws IOException {
    long periodNs = Clock.SECOND / PER_SECOND;
    long startNs = System.nanoTime() + 30 * Clock.MS;
    List<Schedule> schedules = new ArrayList<>();
    for (Flow flow : flows) {
      Schedule schedule =
          new Schedule.Steady(startNs + schedules.size() * periodNs / flows.size(), periodNs);
      flow.sender().tell(sender -> sender.follow(schedule));
      schedules.add(schedule);
    }
    return schedules;
  }
}
