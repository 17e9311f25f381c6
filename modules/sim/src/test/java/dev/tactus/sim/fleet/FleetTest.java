package dev.tactus.sim.fleet;

import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.sim.world.Flow;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.World;
import org.junit.jupiter.api.Test;

/** The short form of {@code modules/sim/fleet}. */
class FleetTest {
  private static final long SEED = Long.getLong("tactus.seed", 1);

  @Test
  void aDeviceThatKeepsRestartingLeavesNothingBehind() {
    World world = new World(SEED);
    Host hub = world.start("hub");
    Host device = world.start("device").list(hub);
    Flow flow = device.flow(hub, "state");
    long[] bytes = new long[100];
    for (int life = 0; life < bytes.length; life++) {
      device.start();
      flow.send();
      world.settle(5 * SECOND);
      bytes[life] = HeapEstimator.of(hub.endpoint());
    }
    assertThat(bytes[99] - bytes[49]).isLessThan(1_000);
  }

  @Test
  void noMessageBetweenLivePeersWaitsLongAndMemoryIsLevel() {
    Fleet.Result result = new Fleet(new World(SEED), 100, 600 * SECOND, 5 * SECOND).run();
    System.out.println("seed " + SEED + ": " + result);

    assertThat(result.absent()).isBetween(0.25, 0.42);
    assertThat(result.delays().inContact.messages).isGreaterThan(5_000);
    assertThat(result.delays().inContact.late).as("%s", result).isZero();
    assertThat(result.delays().onReturn.late).as("%s", result).isZero();
    assertThat(result.lastBytes()).isLessThan((long) (Fleet.ALLOWED_GROWTH * result.middleBytes()));
  }
}
