package dev.tactus.sim.swarm;

import dev.tactus.sim.world.World;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Runs many seeds, or replays one with a trace. The script {@code modules/sim/swarm} starts it. */
public final class Swarm {
  private static final String USAGE = "usage: swarm run COUNT [FIRST-SEED] | swarm replay SEED";
  private static final int PROGRESS_EVERY = 2_000;

  private Swarm() {}

  public static void main(String[] args) {
    List<String> words = List.of(args);
    if (!String.join(" ", words).matches("run( \\d{1,15}){1,2}|replay \\d{1,15}")) {
      System.err.println(USAGE);
      System.exit(2);
    }
    long number = Long.parseLong(words.get(1));
    if (words.get(0).equals("replay")) {
      World world = new World(number);
      world.trace(System.out::println);
      world.decodeWith(DatagramDecoder::of);
      new SwarmRun(world).run();
    } else {
      long first = words.size() > 2 ? Long.parseLong(words.get(2)) : 0;
      System.exit(run(first, number, System.out).isEmpty() ? 0 : 1);
    }
  }

  /** Runs consecutive seeds, and returns a line for each that failed. */
  static List<String> run(long first, long count, PrintStream log) {
    List<String> failures = new ArrayList<>();
    long messages = 0;
    long datagrams = 0;
    long recovered = 0;
    for (long done = 1; done <= count; done++) {
      long seed = first + done - 1;
      SwarmRun swarmRun = new SwarmRun(new World(seed));
      try {
        swarmRun.run();
      } catch (RuntimeException | AssertionError e) {
        StackTraceElement[] stack = e.getStackTrace();
        failures.add("seed " + seed + ": " + e + (stack.length > 0 ? " at " + stack[0] : ""));
        log.println(failures.get(failures.size() - 1));
      }
      messages += swarmRun.messages();
      datagrams += swarmRun.datagrams();
      recovered += swarmRun.recovered();
      if (done % PROGRESS_EVERY == 0 || done == count) {
        log.printf(
            "seeds %d to %d: %d failed; %d messages, %d datagrams, %d recovered, %d s of CPU%n",
            first, seed, failures.size(), messages, datagrams, recovered, cpuSeconds());
      }
    }
    return failures;
  }

  private static long cpuSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO).toSeconds();
  }
}
