package dev.tactus.protocol.rig;

import java.util.SplittableRandom;

/** The seed of every random test; {@code -Dtactus.seed=N} picks another. */
public final class TestSeeds {
  /** For properties, whose seed must be a constant. Each prints it in its report. */
  public static final String FIXED = "1999";

  private TestSeeds() {}

  public static SplittableRandom random() {
    long seed = Long.getLong("tactus.seed", Long.parseLong(FIXED));
    System.out.println("seed " + seed);
    return new SplittableRandom(seed);
  }
}
