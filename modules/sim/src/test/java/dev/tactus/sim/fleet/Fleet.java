package dev.tactus.sim.fleet;

import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.protocol.api.ChannelPolicy;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.protocol.api.Limits;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * A hub with many devices, of which a third is absent at any time. A shorter run has as many events
 * as a day, closer together. The script {@code modules/sim/fleet} starts it.
 */
public final class Fleet {
  /** How long a message may wait beyond what its link needs. */
  static final long ALLOWED_NS = 2 * SECOND;

  /** How much the hub's memory may differ between the middle of a run and its end. */
  static final double ALLOWED_GROWTH = 1.1;

  private static final int SAMPLES = 50;

  /** For 2,000 devices, the default of 256 MiB. */
  private static final long ROOM_PER_DEVICE = (256 << 20) / 2000;

  private final World world;
  private final long runNs;
  private final Host hub;
  private final Uptime hubPresence = new Uptime();
  private final List<FleetDevice> devices = new ArrayList<>();

  /** The memory figures are medians, of the middle fifth of the run and of the last. */
  record Result(ExcessDelays delays, double absent, long middleBytes, long lastBytes) {
    boolean holds() {
      return delays.inContact.late + delays.onReturn.late == 0
          && lastBytes <= ALLOWED_GROWTH * middleBytes;
    }

    @Override
    public String toString() {
      return """
          %.0f%% of the devices are absent
          in contact: %s
          on a return: %s
          the hub holds %d kB in the middle and %d kB at the end"""
          .formatted(
              100 * absent,
              delays.inContact,
              delays.onReturn,
              middleBytes / 1000,
              lastBytes / 1000);
    }
  }

  Fleet(World world, int count, long runNs, long detectWithinNs) {
    this.world = world;
    this.runNs = runNs;
    Limits usual = Limits.DEFAULT;
    Limits room =
        new Limits(
            usual.messageBytes(),
            usual.peerBytes(),
            count * ROOM_PER_DEVICE,
            usual.peers(),
            usual.channels());
    hub =
        world.start(
            new EndpointSettings("hub", ChannelPolicy.DEFAULT, 0, detectWithinNs, 1200, room));
    hubPresence.begin(0);
    for (int i = 0; i < count; i++) {
      Host host =
          world.host(
              new EndpointSettings(
                  "device" + i, ChannelPolicy.DEFAULT, 0, detectWithinNs, 1200, usual));
      devices.add(new FleetDevice(world, host, hub, runNs, i < Math.min(150, count / 4)));
    }
  }

  public static void main(String[] args) {
    String line = args.length == 0 ? "2000 1440 60 1" : String.join(" ", args);
    if (!line.matches("([1-9]\\d{0,4} ){3}\\d{1,15}")) {
      System.err.println("usage: fleet [DEVICES MINUTES DETECT-WITHIN-SECONDS SEED]");
      System.exit(2);
    }
    long[] numbers = Arrays.stream(line.split(" ")).mapToLong(Long::parseLong).toArray();
    World world = new World(numbers[3]);
    Result result =
        new Fleet(world, (int) numbers[0], numbers[1] * 60 * SECOND, numbers[2] * SECOND).run();
    System.out.println(result);
    System.exit(result.holds() ? 0 : 1);
  }

  Result run() {
    // The hub restarts early on, since a later restart would hide a leak.
    world.after(runNs / 25, () -> restartHub(0));
    world.after(runNs / 10, () -> restartHub(Math.min(30 * SECOND, runNs / 25)));
    world.after(runNs / 3, this::uploadAllAtOnce);
    world.after(runNs / 4 * 3, this::uploadAllAtOnce);
    long[] bytes = new long[SAMPLES];
    long absent = 0;
    for (int i = 0; i < SAMPLES; i++) {
      world.runFor(runNs / SAMPLES);
      bytes[i] = i < SAMPLES / 5 * 2 ? 0 : HeapEstimator.of(hub.endpoint());
      absent += devices.stream().filter(device -> !device.presence.isUp()).count();
    }
    ExcessDelays delays = new ExcessDelays();
    for (FleetDevice device : devices) {
      List<Uptime.Span> together = device.presence.intersect(hubPresence, world.nowNs());
      delays.add(device, List.of(device.state, device.events), together);
      delays.add(device, List.of(device.commands), together);
    }
    double absentShare = (double) absent / SAMPLES / devices.size();
    return new Result(delays, absentShare, median(bytes, 2), median(bytes, 4));
  }

  private void restartHub(long downNs) {
    hubPresence.end(world.nowNs());
    hub.crash();
    world.after(
        downNs,
        () -> {
          hub.start();
          hubPresence.begin(world.nowNs());
        });
  }

  /** Within ten seconds the devices send more than the hub has room for. */
  private void uploadAllAtOnce() {
    SplittableRandom random = world.random();
    for (FleetDevice device : devices) {
      world.after(random.nextLong(10 * SECOND), () -> device.upload(250_000));
    }
  }

  private static long median(long[] samples, int fifth) {
    int length = samples.length / 5;
    return Arrays.stream(samples, fifth * length, (fifth + 1) * length)
        .sorted()
        .toArray()[length / 2];
  }
}
