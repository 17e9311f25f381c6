package dev.tactus.cli.node;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tactus.faults.Faults;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** Starts processes and relays, and ends them after each test. */
abstract class ProcessTestBase {
  static final long SEED = Long.getLong("tactus.seed", 1);
  static final Duration TIMEOUT = Duration.ofSeconds(40);
  static final int SIGTERM = 143;

  @TempDir Path folder;

  private final Deque<AutoCloseable> open = new ArrayDeque<>();

  @BeforeAll
  static void printSeed() {
    System.out.println("seed " + SEED + " (set another with -Dtactus.seed=N)");
  }

  @AfterEach
  void closeAll() throws Exception {
    for (AutoCloseable each : open) {
      each.close();
    }
  }

  /** Runs the command. Each argument is split at spaces, unless it is a path. */
  CommandProcess tactus(Object... args) throws IOException {
    return tactusWith(List.of(), Map.of(), args);
  }

  CommandProcess tactusWith(List<String> jvmFlags, Map<String, String> environment, Object... args)
      throws IOException {
    return closing(
        new CommandProcess(
            jvmFlags, environment, words(args), Files.createTempFile(folder, "err", "")));
  }

  CommandProcess listen(Object... more) throws IOException {
    return tactus("listen --name b --bind 127.0.0.1:0", more);
  }

  CommandProcess send(RecordingRelay relay, Object... more) throws IOException {
    return tactus("send --name a --bind 127.0.0.1:0 --peer b=" + relay.address(), more);
  }

  RecordingRelay relay(CommandProcess listener, String faults) throws IOException {
    return closing(new RecordingRelay(listener.port(), Faults.parse(faults).withSeed(SEED)));
  }

  /** Returns the address of a socket of ours that never answers. */
  String silentAddress() throws IOException {
    return "127.0.0.1:"
        + closing(new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))).getLocalPort();
  }

  static List<String> words(Object... args) {
    List<String> words = new ArrayList<>();
    for (Object arg : args) {
      if (arg instanceof Object[] nested) {
        words.addAll(words(nested));
      } else {
        words.addAll(
            arg instanceof Path ? List.of(arg.toString()) : List.of(arg.toString().split(" ")));
      }
    }
    return words;
  }

  static ConditionFactory await() {
    return Awaitility.await()
        .atMost(TIMEOUT)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10));
  }

  static List<String> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> prefix + i).toList();
  }

  /** Writes lines at a steady rate, and returns when each was written. */
  static long[] pace(CommandProcess sender, List<String> lines, int perSecond) throws IOException {
    long[] writtenNs = new long[lines.size()];
    long startNs = System.nanoTime();
    for (int i = 0; i < lines.size(); i++) {
      long dueNs = startNs + TimeUnit.SECONDS.toNanos(i) / perSecond;
      while (System.nanoTime() < dueNs) {
        LockSupport.parkNanos(dueNs - System.nanoTime());
      }
      writtenNs[i] = System.nanoTime();
      sender.write(lines.get(i) + "\n");
    }
    return writtenNs;
  }

  static JsonNode json(Path file) throws IOException {
    return new ObjectMapper().readTree(file.toFile());
  }

  static void show(String format, Object... figures) {
    System.out.println("measured: " + String.format(Locale.ROOT, format, figures));
  }

  private <T extends AutoCloseable> T closing(T resource) {
    open.push(resource);
    return resource;
  }
}
