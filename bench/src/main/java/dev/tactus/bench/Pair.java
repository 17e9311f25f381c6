package dev.tactus.bench;

import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Route;
import java.io.IOException;

/** The two JVMs of one system. Between its turns they have nothing open. */
public record Pair(Jvm sender, Jvm receiver, Network network) implements AutoCloseable {
  private static final int MOST_ROUNDS = 30;

  /** The two JVMs are warm once they compile for less than this in a round. */
  private static final long QUIET_MS = 100;

  /** Gives new JVMs a round of the work that compiles their code. */
  @FunctionalInterface
  public interface WarmUp {
    /** How long a round lasts, for every system. */
    double SECONDS = 1;

    void run(Pair pair) throws IOException;
  }

  /** Repeats a warm-up until the compilers rest, since they would take one of the cores. */
  int warm(WarmUp warmUp) throws IOException {
    int rounds = 0;
    long busyMs = Long.MAX_VALUE;
    for (; rounds < MOST_ROUNDS && busyMs >= QUIET_MS; rounds++) {
      long beforeMs = compilingMs();
      warmUp.run(this);
      busyMs = compilingMs() - beforeMs;
    }
    return rounds;
  }

  /** Returns how long the compilers of both JVMs have worked. */
  public long compilingMs() throws IOException {
    return sender.compilingMs() + receiver.compilingMs();
  }

  /** Returns a new route between the two, in the first lane. */
  public Route route(Goal goal) throws IOException {
    return Route.in(network, 0, goal);
  }

  @Override
  public void close() throws IOException {
    try (receiver) {
      sender.close();
    }
  }
}
