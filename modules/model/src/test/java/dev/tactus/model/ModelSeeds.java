package dev.tactus.model;

import java.util.SplittableRandom;

/** The seed of every random test; {@code -Dtactus.seed=N} picks another. */
final class ModelSeeds {
  private ModelSeeds() {}

  static long seed() {
    long seed = Long.getLong("tactus.seed", 1999);
    System.out.println("seed " + seed);
    return seed;
  }

  static SplittableRandom random() {
    return new SplittableRandom(seed());
  }
}
