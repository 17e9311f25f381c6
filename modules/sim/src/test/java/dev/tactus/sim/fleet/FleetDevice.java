package dev.tactus.sim.fleet;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.SplittableRandom;

/** One device of a fleet: its link, its comings and goings, and what it sends and is sent. */
final class FleetDevice {
  private static final int REPORT_BYTES = 100;
  private static final int UPLOAD_BYTES = 1 << 20;

  final Host host;
  final Flow state;
  final Flow events;
  final Flow commands;
  final Uptime presence = new Uptime();
  final double bitsPerSecond;
  final long delayNs;

  private final World world;
  private final Host hub;
  private final SplittableRandom random;
  private final long runNs;
  private final boolean chatty;

  /** A chatty device reports often enough to keep its channel, and so its credit. */
  FleetDevice(World world, Host host, Host hub, long runNs, boolean chatty) {
    this.world = world;
    this.host = host;
    this.hub = hub;
    this.runNs = runNs;
    this.chatty = chatty;
    random = world.random();
    bitsPerSecond = logUniform(5e6, 1e8);
    delayNs = (long) logUniform(2e6, 6e7);
    Faults link = Faults.NONE.withDelay(Duration.ofNanos(delayNs));
    world.link(host, hub, random.nextBoolean() ? link : link.withLoss(random.nextDouble(0.01)));
    host.to(hub).through(new Bottleneck(bitsPerSecond, 100 * MILLISECOND));
    hub.to(host).through(new Bottleneck(bitsPerSecond, 100 * MILLISECOND));
    state = host.list(hub).flow(hub, "state").size(REPORT_BYTES);
    state.arrivals(() -> chatty ? random.nextLong(9 * SECOND) : exponentialNs(runNs / 200), 1);
    events = host.flow(hub, "events").size(200);
    commands = hub.flow(host, "commands").size(300).deadline(60 * SECOND);
    repeat(runNs, () -> sendIfActive(events, random.nextInt(20, 200)));
    repeat(runNs / 20, this::command);
    world.after(
        random.nextInt(3) == 0 ? exponentialNs(runNs / 12) : random.nextLong(SECOND),
        this::connect);
  }

  /** Sends a large message on the channel of its reports. */
  void upload(int bytes) {
    sendIfActive(state.size(bytes), 1);
    state.size(REPORT_BYTES);
  }

  private void connect() {
    world.heal(host, hub);
    if (!host.isActive()) {
      host.start();
    }
    presence.begin(world.nowNs());
    if (chatty || random.nextInt(8) == 0) {
      upload(chatty ? UPLOAD_BYTES : (int) logUniform(1e5, 4 * UPLOAD_BYTES));
    }
    world.after(exponentialNs(runNs / 6), this::disconnect);
  }

  /** It is away for half as long as it stays, but for a restart. */
  private void disconnect() {
    presence.end(world.nowNs());
    int how = random.nextInt(100);
    if (how < 45) {
      world.partition(host, hub);
    } else if (how < 48) {
      host.close(0);
    } else {
      host.crash();
    }
    world.after(how >= 80 ? SECOND : SECOND + exponentialNs(runNs / 12 * 5 / 4), this::connect);
  }

  private void command() {
    if (hub.isActive() && hub.endpoint().knows(host.name())) {
      commands.send();
    }
  }

  private void sendIfActive(Flow flow, int messages) {
    if (host.isActive()) {
      flow.send(messages);
    }
  }

  private void repeat(long meanNs, Runnable action) {
    world.after(
        exponentialNs(meanNs),
        () -> {
          action.run();
          repeat(meanNs, action);
        });
  }

  private long exponentialNs(long meanNs) {
    return (long) (random.nextExponential() * meanNs);
  }

  private double logUniform(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }
}
