package dev.tactus.bench;

import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.load.Goal;
import dev.tactus.bench.load.Route;
import java.io.IOException;

/** The two JVMs of one system. Between its turns they have nothing open. */
public record Pair(Jvm sender, Jvm receiver, Network network) implements AutoCloseable {
  /** Gives new JVMs the work that compiles their code. */
  @FunctionalInterface
  public interface WarmUp {
    /** How long it lasts, for every system. */
    double SECONDS = 2;

    void run(Pair pair) throws IOException;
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
