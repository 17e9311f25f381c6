package dev.tactus.sim.swarm;

import static dev.tactus.protocol.api.Time.MILLISECOND;

import java.util.List;
import java.util.SplittableRandom;

/** The random choices of one run. */
final class RandomChoices {
  private final SplittableRandom random;

  RandomChoices(SplittableRandom random) {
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
  double logUniform(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  long logUniformNs(double leastMs, double mostMs) {
    return Math.round(logUniform(leastMs, mostMs) * MILLISECOND);
  }

  long below(long limit) {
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
