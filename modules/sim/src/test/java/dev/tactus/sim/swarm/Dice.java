package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.MILLISECOND;

import java.util.List;
import java.util.SplittableRandom;

/** The choices of one run. */
final class Dice {
  private final SplittableRandom random;

  Dice(SplittableRandom random) {
    this.random = random;
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  /** Picks a number from {@code least} to {@code most}, both included. */
  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  /** Picks so that each order of magnitude is as likely as any other. */
  double spread(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  long spreadNs(double leastMs, double mostMs) {
    return Math.round(spread(leastMs, mostMs) * MILLISECOND);
  }

  long before(long limit) {
    return random.nextLong(limit);
  }

  <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
