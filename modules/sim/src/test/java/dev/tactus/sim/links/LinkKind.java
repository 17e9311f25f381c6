package dev.tactus.sim.links;

import static dev.tactus.protocol.api.Time.MILLISECOND;
import static dev.tactus.protocol.api.Time.SECOND;

import dev.tactus.faults.Faults;
import dev.tactus.sim.world.Bottleneck;
import dev.tactus.sim.world.Host;
import dev.tactus.sim.world.Policer;
import dev.tactus.sim.world.World;
import java.time.Duration;
import java.util.function.BiConsumer;
import java.util.random.RandomGenerator;

/** The kinds of link that mislead a sender. Each draws its figures at random. */
public enum LinkKind {
  DEEP_QUEUE,
  SHALLOW_QUEUE,
  POLICER,
  /** Other traffic takes up to a third of it. */
  SHARED,
  BATCHED_ACKS,
  THIN_RETURN,
  REORDERING,
  NARROWBAND,
  /** It is cut for a moment, and then has a tenth of its rate for a while. */
  CHANGING,
  BURSTS;

  /** What a link came out as, and its bottleneck on the way out. */
  public record Drawn(double bitsPerSecond, double roundTripMs, Bottleneck out) {}

  private static final int OTHERS_PACKETS = 3000;

  /**
   * Joins two hosts by a link of this kind. Its changes are put off by {@code later}, by up to 20
   * s.
   */
  public Drawn join(World world, Host a, Host b, BiConsumer<Long, Runnable> later) {
    RandomGenerator random = world.random();
    boolean narrow = this == NARROWBAND;
    double rate = narrow ? logUniform(random, 4800, 20_000) : logUniform(random, 1e5, 4e6);
    double roundTripMs = logUniform(random, narrow ? 200 : 4, narrow ? 11_000 : 600);
    double loss = this == BURSTS || random.nextBoolean() ? logUniform(random, 0.005, 0.05) : 0;
    boolean deep = this == DEEP_QUEUE || (this != SHALLOW_QUEUE && random.nextBoolean());
    LinkSpec link =
        deep ? LinkSpec.deep(rate, roundTripMs, loss) : LinkSpec.shallow(rate, roundTripMs, loss);
    Bottleneck out = link.join(a, b);
    Faults faults = link.faults();
    switch (this) {
      case POLICER ->
          a.to(b).through(null).policed(new Policer(rate, (int) logUniform(random, 5000, 50_000)));
      case SHARED -> crossTraffic(world, out, rate * random.nextDouble(0.1, 0.33), OTHERS_PACKETS);
      case BATCHED_ACKS -> b.to(a).batched((long) (logUniform(random, 2, 100) * MILLISECOND));
      case THIN_RETURN ->
          b.to(a)
              .through(new Bottleneck(Math.max(4800, rate / logUniform(random, 10, 100)), SECOND));
      case REORDERING -> {
        Duration by = Duration.ofMillis((long) logUniform(random, 5, 200));
        world.link(a, b, faults.withReorder(1).withReorderBy(by));
      }
      case CHANGING -> {
        long cutNs = random.nextLong(5 * SECOND);
        long healNs = cutNs + random.nextLong(5 * SECOND);
        later.accept(cutNs, () -> world.partition(a, b));
        later.accept(healNs, () -> world.heal(a, b));
        later.accept(healNs, () -> out.rate(rate / 10));
        later.accept(healNs + random.nextLong(10 * SECOND), () -> out.rate(rate));
      }
      case BURSTS -> world.link(a, b, faults.withBurst(logUniform(random, 2, 6)));
      default -> {}
    }
    return new Drawn(rate, roundTripMs, out);
  }

  /** Picks so that each order of magnitude is as likely as any other. */
  static double logUniform(RandomGenerator random, double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  private static void crossTraffic(World world, Bottleneck link, double bitsPerSecond, int left) {
    int bytes = 500;
    double gapNs = world.random().nextExponential() * bytes * Byte.SIZE * SECOND / bitsPerSecond;
    if (left > 0) {
      world.after(
          (long) gapNs,
          () -> {
            link.admit(world.nowNs(), bytes);
            crossTraffic(world, link, bitsPerSecond, left - 1);
          });
    }
  }
}
