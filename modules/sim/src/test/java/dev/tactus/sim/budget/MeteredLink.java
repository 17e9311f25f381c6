package dev.tactus.sim.budget;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.model.Prices;
import dev.tactus.protocol.Endpoint;
import dev.tactus.protocol.api.BudgetReport;
import dev.tactus.protocol.api.BudgetTerms;
import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.StrategyKind;
import dev.tactus.protocol.api.Time;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.SimDatagram;
import dev.tactus.sim.world.TrackedMessage;
import dev.tactus.sim.world.World;
import java.util.List;
import java.util.SplittableRandom;

/** A device with a budget, a hub without one, and the carrier's count of the device's IP bytes. */
final class MeteredLink {
  static final long SEED = Long.getLong("tactus.seed", 1);
  static final long MINUTE = 60 * SECOND;
  static final long HOUR = 60 * MINUTE;
  static final long DAY = 24 * HOUR;

  private static final int IP_HEADER_BYTES = 28;
  private static final int SLOTS_PER_PERIOD = 1000;

  final World world;
  final Host device;
  final Host hub;
  private boolean cut;
  private boolean hubForgot;
  private final long slotNs;
  private final long[] billed = new long[10 * SLOTS_PER_PERIOD];

  MeteredLink(long bytes, long periodNs, String faults) {
    this(SEED, bytes, periodNs, faults, EndpointSettings.named("hub"));
    System.out.println("seed " + SEED + " on " + faults);
  }

  MeteredLink(long seed, long bytes, long periodNs, String faults, EndpointSettings ofHub) {
    world = new World(seed);
    slotNs = periodNs / SLOTS_PER_PERIOD;
    List<byte[]> keys = List.of(new byte[Endpoint.KEY_BYTES]);
    hub = world.host(ofHub).keys(keys).start();
    device = world.host(EndpointSettings.named("device")).keys(keys);
    device.budget(BudgetTerms.of(bytes, periodNs), true).list(hub).start();
    world.link(device, hub, Faults.parse(faults));
    world.network().tap(this::bill);
  }

  Flow up(String channel, Prices prices, int bytes) {
    return flow(device, hub, channel, prices).size(bytes);
  }

  Flow down(String channel, Prices prices, int bytes) {
    return flow(hub, device, channel, prices).size(bytes);
  }

  /** Cuts the link at random times, for 10 s to an hour each. */
  void outagesEvery(long meanNs) {
    SplittableRandom random = world.random();
    long lengthNs = (long) (10 * SECOND * Math.pow(360, random.nextDouble()));
    world.after(
        (long) (meanNs * random.nextExponential()),
        () -> {
          world.partition(device, hub);
          cut = true;
          world.after(
              lengthNs,
              () -> {
                world.heal(device, hub);
                cut = false;
                outagesEvery(meanNs);
              });
        });
  }

  long billedBytes() {
    long sum = 0;
    for (long bytes : billed) {
      sum += bytes;
    }
    return sum;
  }

  /** The most that any stretch of one period took. */
  long worstPeriodBytes() {
    long worst = 0;
    long sum = 0;
    for (int i = 0; i < billed.length; i++) {
      sum += billed[i] - (i < SLOTS_PER_PERIOD ? 0 : billed[i - SLOTS_PER_PERIOD]);
      worst = Math.max(worst, sum);
    }
    return worst;
  }

  BudgetReport report() {
    BudgetReport[] report = new BudgetReport[1];
    device.call((endpoint, nowNs) -> report[0] = endpoint.budget(nowNs));
    return report[0];
  }

  /** Restarts the hub, which forgets the budget until it hears the device again. */
  void restartHub() {
    hub.start();
    hubForgot = cut;
  }

  /** Nothing can tell a hub of the budget through an outage, nor do its calls reach the device. */
  private void bill(SimDatagram sent) {
    hubForgot &= cut;
    if (!hubForgot || !hub.equals(sent.from())) {
      billed[(int) (world.nowNs() / slotNs)] += sent.length() + IP_HEADER_BYTES;
    }
  }

  static double waitMs(Flow flow, double quantile) {
    double[] waits =
        flow.messages().stream().mapToDouble(TrackedMessage::waitMs).sorted().toArray();
    return waits[(int) (quantile * (waits.length - 1))];
  }

  static long deliveredBytes(Flow flow) {
    return flow.bytesDelivered(0, Time.NEVER);
  }

  private static Flow flow(Host from, Host to, String channel, Prices prices) {
    return from.policy(channel, new ChannelPolicy(prices, StrategyKind.AUTO, true))
        .flow(to, channel);
  }
}
