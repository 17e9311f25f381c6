package dev.tactus.sim.swarm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tactus.sim.world.World;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SwarmTest {
  @Test
  void twoThousandSeedsBreakNoGuarantee() {
    assertThat(Swarm.run(0, 2_000, System.out))
        .as("replay a seed with: modules/sim/swarm replay SEED")
        .isEmpty();
  }

  @Test
  void aSeedReplaysEventForEvent() {
    for (long seed = 0; seed < 10; seed++) {
      assertThat(trace(seed)).as("seed %d", seed).isEqualTo(trace(seed));
    }
    assertThat(trace(0)).isNotEqualTo(trace(1));
  }

  private static List<String> trace(long seed) {
    List<String> lines = new ArrayList<>();
    World world = new World(seed);
    world.trace(lines::add);
    new SwarmRun(world).run();
    return lines;
  }
}
