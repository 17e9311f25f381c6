package dev.tactus.protocol.rig;

import java.util.SplittableRandom;

/** The seed of every random test; {@code -Dtactus.seed=N} picks another. */
public final class Seeds {
  private Seeds() {}

  public static SplittableRandom random() {
    long seed = Long.getLong("tactus.seed", 1999);
    System.out.println("seed " + seed);
    return new SplittableRandom(seed);
  }
}
