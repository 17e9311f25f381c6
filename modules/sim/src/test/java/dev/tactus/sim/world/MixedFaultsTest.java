package dev.tactus.sim.world;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MixedFaultsTest extends TwoHostTestBase {
  private long lastFaultNs;

  /** Each of the 15 mixes runs 20 times, with its own moments, lengths and victims. */
  @Test
  void anyMixOfNewPortNarrowPathCutAndFreezeIsOverWithinFiveSeconds() {
    long slowestNs = 0;
    for (int run = 0; run < 300; run++) {
      int mix = 1 + run % 15;
      reset(SEED + run);
      a.start(withDatagrams("a", 8_972));
      b.start(withDatagrams("b", 8_972));
      flow.size(3_000).poisson(20);
      world.runFor(3 * SECOND);
      schedule(mix, world.random());
      world.runFor(lastFaultNs - world.nowNs() + 100 * MILLISECOND);
      flow.stop();
      world.runUntil(() -> flow.open() == 0, 60 * SECOND);
      long tookNs = world.nowNs() - lastFaultNs;

      assertThat(tookNs).as("mix %d, seed %d", mix, SEED + run).isLessThan(5 * SECOND);
      assertThat(flow.messages()).allMatch(one -> one.succeeded() && one.timesTaken() == 1);
      slowestNs = Math.max(slowestNs, tookNs);
    }
    System.out.println("slowest recovery: " + slowestNs / MILLISECOND + " ms");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aHandshakeSurvivesThirtyPercentLossEachTime(boolean keyed) {
    long slowestNs = 0;
    for (long seed = SEED; seed < SEED + 50; seed++) {
      reset(seed);
      if (keyed) {
        byte[] key = new byte[32];
        world.random().nextBytes(key);
        a.keys(List.of(key));
        b.keys(List.of(key));
      }
      world.link(a, b, CLEAN.withLoss(0.3));
      TrackedMessage first = flow.send();
      slowestNs = Math.max(slowestNs, world.settle(15 * SECOND));

      assertThat(first.succeeded()).as("seed %d", seed).isTrue();
    }
    System.out.println("slowest first message: " + slowestNs / MILLISECOND + " ms");
  }

  private void schedule(int mix, SplittableRandom random) {
    lastFaultNs = 0;
    if ((mix & 1) != 0) {
      during(random, a::move, null);
    }
    if ((mix & 2) != 0) {
      during(random, () -> List.of(a.to(b), b.to(a)).forEach(route -> route.mtu(1_252)), null);
    }
    if ((mix & 4) != 0) {
      Route route = random.nextBoolean() ? a.to(b) : b.to(a);
      during(random, route::cut, route::heal);
    }
    if ((mix & 8) != 0) {
      Host frozen = random.nextBoolean() ? a : b;
      during(random, frozen::pause, frozen::resume);
    }
  }

  private void during(SplittableRandom random, Runnable begin, Runnable end) {
    long delayNs = random.nextLong(5 * SECOND);
    world.after(delayNs, begin);
    if (end != null) {
      delayNs += random.nextLong(12 * SECOND);
      world.after(delayNs, end);
    }
    lastFaultNs = Math.max(lastFaultNs, world.nowNs() + delayNs);
  }
}
