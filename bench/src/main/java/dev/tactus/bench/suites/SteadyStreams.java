package dev.tactus.bench.suites;

import dev.tactus.bench.harness.JvmPair;
import dev.tactus.bench.load.BenchTime;
import dev.tactus.bench.load.BenchTransport;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.LatencyStats;
import dev.tactus.bench.load.SendSchedule;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.IpTraffic;
import dev.tactus.bench.network.LossyLink;
import dev.tactus.model.Prices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Light, steady streams over the link: one in each lane, all of one system. */
final class SteadyStreams {
  static final int PER_SECOND = 200;

  private static final int SIZE = 128;
  private static final int WARM_UP_PER_SECOND = 5000;
  private static final double GRACE_SECONDS = 3;

  /** The counters are read this long before and after the timed messages, so as to delay none. */
  private static final long MARGIN_NS = 100 * BenchTime.MS;

  /** What one lane carries, and its loss in percent. */
  record Lane(BenchTransport system, int loss) {}

  /** What a message of one lane took on average, and how long the messages waited. */
  record Usage(double datagrams, double bytes, LatencyStats waits) {
    double cost(Prices prices) {
      return prices.bill(datagrams, bytes, waits.meanNs() / BenchTime.MS);
    }
  }

  private SteadyStreams() {}

  /** Returns a warm-up with a faster stream, which loses packets so that recovery is compiled. */
  static JvmPair.WarmUp warmUp(LossyLink link, BenchTransport system) {
    return pair -> {
      try (RemoteFlow flow = RemoteFlow.open(pair, system, TrafficPattern.STREAM, SIZE)) {
        link.setLoss(1);
        SendSchedule schedule =
            new SendSchedule.Steady(System.nanoTime(), BenchTime.SECOND / WARM_UP_PER_SECOND);
        flow.sender().run(sender -> sender.sendOnSchedule(schedule));
        BenchTime.sleep(JvmPair.WarmUp.SECONDS);
        link.setLoss();
      }
    };
  }

  /** Connects on a clean link, and then sends until the timed messages have all come. */
  static List<Usage> run(
      JvmPair pair, LossyLink link, List<Lane> lanes, double leadIn, double seconds)
      throws IOException {
    int first = (int) (leadIn * PER_SECOND);
    int timed = first + (int) (seconds * PER_SECOND);
    List<RemoteFlow> flows = new ArrayList<>();
    for (Lane lane : lanes) {
      flows.add(
          RemoteFlow.open(
              pair,
              lane.system(),
              ConnectionSpec.in(link, flows.size(), TrafficPattern.STREAM),
              SIZE,
              timed));
    }
    link.setLoss(lanes.stream().mapToInt(Lane::loss).toArray());
    List<SendSchedule> schedules = start(flows);

    BenchTime.sleepUntil(schedules.get(0).dueNs(first) - MARGIN_NS);
    long fromNs = System.nanoTime();
    List<IpTraffic> before = link.traffic();
    BenchTime.sleepUntil(schedules.get(0).dueNs(timed) + MARGIN_NS);
    double messages = (double) (System.nanoTime() - fromNs) * PER_SECOND / BenchTime.SECOND;
    List<IpTraffic> after = link.traffic();

    List<Usage> usage = new ArrayList<>();
    for (int lane = 0; lane < lanes.size(); lane++) {
      SendSchedule schedule = schedules.get(lane);
      LatencyStats waits =
          flows.get(lane).receiver().call(end -> end.waits(schedule, first, GRACE_SECONDS));
      flows.get(lane).verify();
      IpTraffic traffic = after.get(lane).minus(before.get(lane));
      if (traffic.packets() == 0) {
        throw new IOException("the link counted no packet in lane " + lane);
      }
      usage.add(new Usage(traffic.packets() / messages, traffic.bytes() / messages, waits));
    }
    link.setLoss();
    for (RemoteFlow flow : flows) {
      flow.close();
    }
    return usage;
  }

  /** Starts the lanes evenly out of step, so that they do not want a core at the same moment. */
  private static List<SendSchedule> start(List<RemoteFlow> flows) throws IOException {
    long periodNs = BenchTime.SECOND / PER_SECOND;
    long startNs = System.nanoTime() + 30 * BenchTime.MS;
    List<SendSchedule> schedules = new ArrayList<>();
    for (RemoteFlow flow : flows) {
      SendSchedule schedule =
          new SendSchedule.Steady(startNs + schedules.size() * periodNs / flows.size(), periodNs);
      flow.sender().run(sender -> sender.sendOnSchedule(schedule));
      schedules.add(schedule);
    }
    return schedules;
  }
}
