package dev.tactus.bench.harness;

import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.load.ConnectionSpec;
import dev.tactus.bench.load.TrafficPattern;
import dev.tactus.bench.network.BenchNetwork;
import java.io.IOException;

/**
 * The sender's and the receiver's JVM of one system. Between trials they have no connection open.
 */
public record JvmPair(ChildJvm sender, ChildJvm receiver, BenchNetwork network)
    implements AutoCloseable {
  private static final int MAX_WARM_UP_ROUNDS = 30;

  /** The two JVMs are warm once they compile for less than this in a round. */
  private static final long QUIET_MS = 100;

  /** Gives new JVMs a round of the work that compiles their code. */
  @FunctionalInterface
  public interface WarmUp {
    /** How long a round lasts, for every system. */
    double SECONDS = 1;

    void run(JvmPair pair) throws IOException;
  }

  /** Repeats a warm-up until the JIT compilers are idle, since they would take one of the cores. */
  int warmUp(WarmUp warmUp) throws IOException {
    int rounds = 0;
    long busyMs = Long.MAX_VALUE;
    for (; rounds < MAX_WARM_UP_ROUNDS && busyMs >= QUIET_MS; rounds++) {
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

  /** Returns the addresses of a new connection between the two, in the first lane. */
  public ConnectionSpec spec(TrafficPattern pattern) throws IOException {
    return ConnectionSpec.in(network, 0, pattern);
  }

  @Override
  public void close() throws IOException {
    try (receiver) {
      sender.close();
    }
  }
}
