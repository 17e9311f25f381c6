package dev.tactus.sim.budget;

import static dev.tactus.sim.budget.MeteredLink.HOUR;

import dev.tactus.model.Prices;
import dev.tactus.protocol.api.EndpointSettings;
import dev.tactus.sim.world.Flow;
import java.util.List;
import java.util.SplittableRandom;

/** What the swarm checks of a budget that lasts for hours. */
public final class BudgetProperties {
  private static final List<Prices> PRESETS =
      List.of(Prices.REALTIME, Prices.BALANCED, Prices.METERED);

  private BudgetProperties() {}

  /** Random flows in both directions meet loss, outages and restarts of either side. */
  public static void noPeriodExceedsTheBudget(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    long bytes = (long) (100_000 * Math.pow(20, random.nextDouble()));
    String faults = "delay=%dms,loss=%d%%".formatted(random.nextInt(1, 300), random.nextInt(15));
    MeteredLink link = new MeteredLink(seed, bytes, HOUR, faults, EndpointSettings.named("hub"));
    link.hub.list(link.device);
    link.outagesEvery(2 * HOUR);
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      Prices prices = PRESETS.get(random.nextInt(PRESETS.size()));
      int size = random.nextInt(20, 3000);
      Flow flow =
          random.nextBoolean() ? link.up("c" + i, prices, size) : link.down("c" + i, prices, size);
      flow.budget(100_000).poisson(random.nextDouble(0.1, 2) * bytes / (size + 100) / 3600);
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      link.world.after(
          random.nextLong(2 * HOUR), random.nextBoolean() ? link.device::start : link::restartHub);
    }
    link.world.runFor(2 * HOUR);
    if (link.worstPeriodBytes() > bytes) {
      throw new IllegalStateException(
          "an hour on %s took %d bytes of %d, with seed %d"
              .formatted(faults, link.worstPeriodBytes(), bytes, seed));
    }
  }
}
