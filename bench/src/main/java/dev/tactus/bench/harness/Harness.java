package dev.tactus.bench.harness;

import dev.tactus.bench.jvm.ChildJvm;
import dev.tactus.bench.network.BenchNetwork;
import dev.tactus.bench.network.DualHomedLink;
import dev.tactus.bench.network.LossyLink;
import dev.tactus.bench.network.ShapedLinks;
import dev.tactus.bench.network.Side;
import dev.tactus.bench.report.BenchResults;
import dev.tactus.bench.report.ResultFormat;
import dev.tactus.bench.systems.Systems;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs one suite. It gives the suite JVMs and a link, and removes them all when it closes.
 *
 * <p>Threads: the main thread runs the suite, and a shutdown hook may close the harness at any
 * time. This object's lock guards the list of resources, so that none is started after the close
 * and left behind.
 */
public final class Harness implements AutoCloseable {
  /** The heap of each measured JVM, unless a suite says otherwise. */
  public static final List<String> SMALL_HEAP = List.of("-Xms256m", "-Xmx256m");

  private final Suite suite;
  private final BenchOptions options;
  private final Path root;
  private final Path logs;
  private final Path scratch;
  private final Path sharedMemory;
  private final BenchResults results = new BenchResults();
  private final Map<String, JvmPair> pairs = new HashMap<>();
  private final Deque<AutoCloseable> resources = new ArrayDeque<>();
  private @Nullable LossyLink link;
  private @Nullable ShapedLinks shapedLinks;
  private @Nullable DualHomedLink dualHomedLink;
  private int runNumber;
  private volatile boolean closed;

  public Harness(Suite suite, BenchOptions options, Path root) throws IOException {
    this.suite = suite;
    this.options = options;
    this.root = root;
    logs = root.resolve("bench/target/logs").resolve(suite.name());
    delete(logs);
    Files.createDirectories(logs);
    scratch = Files.createTempDirectory("tactus-bench");
    resources.push(() -> delete(scratch));
    sharedMemory = Files.createTempDirectory(Path.of("/dev/shm"), "tactus-bench");
    resources.push(() -> delete(sharedMemory));
  }

  /** The work of one trial: one run of one system, or of several that run together. */
  @FunctionalInterface
  public interface Trial {
    void run() throws IOException;
  }

  /** Does the runs, with the systems in the opposite order in each second one. */
  public BenchResults run() throws IOException {
    List<String> order = new ArrayList<>(options.systemsOf(suite));
    for (runNumber = 1; runNumber <= options.runs(); runNumber++) {
      suite.run(this, List.copyOf(order));
      Collections.reverse(order);
    }
    return results;
  }

  /** Runs a trial of the named systems. If it fails, later trials go on with new JVMs. */
  public void trial(String systems, Trial trial) throws IOException {
    System.err.printf("%s: run %d of %d: %s%n", suite.name(), runNumber, options.runs(), systems);
    try {
      trial.run();
      if (options.fresh) {
        closePairs();
      }
    } catch (IOException e) {
      checkOpen();
      fail(systems, e);
      closePairs();
    }
  }

  /** Records that something gave no result, which makes the exit status 1. */
  public void fail(String what, IOException cause) {
    System.err.println("  failed: " + cause.getMessage());
    results.fail(what + ": " + cause.getMessage());
  }

  /** Returns the number of the present run, from 1. */
  public int runNumber() {
    return runNumber;
  }

  /** Whether the user picked this case. */
  public boolean isSelected(String name) {
    return options.isSelected(name);
  }

  /** Returns the measured time of a cell, given the suite's own choice. */
  public double seconds(double byDefault) {
    return fixedSeconds(options.quick ? 2 * byDefault : byDefault);
  }

  /** Returns the same for a suite whose one run is long enough, and stays so under --quick. */
  public double fixedSeconds(double byDefault) {
    return options.seconds != null ? options.seconds : byDefault;
  }

  /** Returns how long the load runs before the measured time, given the suite's own choice. */
  public double leadIn(double byDefault) {
    return options.leadIn != null ? options.leadIn : byDefault;
  }

  /** Keeps one run's figure. A name outside the suite's cases is a detail, for its tables. */
  public void record(String name, String system, double value) {
    results.add(name, system, value);
    if (suite.cases().contains(name)) {
      System.err.println("  " + name + " " + system + ": " + ResultFormat.text(value));
    }
  }

  /** Returns the checkout, whose launcher is {@code tactus}. */
  public Path root() {
    return root;
  }

  /** Returns a private folder, which is removed at the end. */
  public Path scratch() {
    return scratch;
  }

  /** Returns the file for the output of a process. */
  public Path log(String name) {
    return logs.resolve(name + ".log");
  }

  /** Closes this at the end, also after Ctrl-C. Closing it twice must be safe. */
  public synchronized <T extends AutoCloseable> T register(T resource) {
    resources.push(resource);
    if (closed) {
      close();
    }
    return resource;
  }

  /** Returns the link, with no loss and no bottleneck. */
  public synchronized LossyLink link() throws IOException {
    checkOpen();
    if (link == null) {
      try {
        link = register(new LossyLink(root.resolve("bench/link"), scratch));
      } catch (IOException e) {
        // Every later trial would fail too.
        throw new UncheckedIOException(e);
      }
    }
    link.setLoss();
    link.removeBottleneck();
    return link;
  }

  /** Returns the links whose rate, queue, loss and delay the suite sets. */
  public synchronized ShapedLinks shapedLinks() throws IOException {
    checkOpen();
    if (shapedLinks == null) {
      try {
        shapedLinks = register(new ShapedLinks(root.resolve("bench/link"), scratch));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return shapedLinks;
  }

  /** Returns the link whose sender has two interfaces, with no cut and no bottleneck. */
  public synchronized DualHomedLink dualHomedLink() throws IOException {
    checkOpen();
    if (dualHomedLink == null) {
      try {
        dualHomedLink = register(new DualHomedLink(root.resolve("bench/link"), scratch));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    dualHomedLink.heal();
    dualHomedLink.link().removeBottleneck();
    return dualHomedLink;
  }

  /** Returns the JVMs of one of the {@link Systems}, which are started and warmed up once. */
  public JvmPair pair(String system, BenchNetwork network, List<String> heap, JvmPair.WarmUp warmUp)
      throws IOException {
    return pair(system, system, network, heap, warmUp);
  }

  /** Returns further JVMs of a system, under a label, for a case that would disturb the others. */
  public JvmPair pair(
      String label, String system, BenchNetwork network, List<String> heap, JvmPair.WarmUp warmUp)
      throws IOException {
    JvmPair pair = pairs.get(label);
    if (pair == null) {
      String classPath = classPath(Systems.named(system).needsOldNetty());
      List<ChildJvm> ends = new ArrayList<>();
      for (Side side : Side.values()) {
        String name = label + "-" + side.name().toLowerCase(Locale.ROOT);
        ends.add(start(name, network.commandPrefix(side), heap, classPath));
      }
      pair = new JvmPair(ends.get(0), ends.get(1), network);
      pairs.put(label, pair);
      System.err.println("  warm after " + pair.warmUp(warmUp) + " rounds");
    }
    return pair;
  }

  /** Starts a JVM for a suite that needs no pair. It lives until it is closed, or the end. */
  public ChildJvm jvm(String name, List<String> commandPrefix, List<String> heap)
      throws IOException {
    return start(name, commandPrefix, heap, classPath(false));
  }

  private synchronized ChildJvm start(
      String name, List<String> commandPrefix, List<String> heap, String path) throws IOException {
    checkOpen();
    List<String> java = new ArrayList<>(commandPrefix);
    java.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    java.addAll(heap);
    java.addAll(List.of("-XX:+UseSerialGC", "-XX:+AlwaysPreTouch", "-XX:+ExitOnOutOfMemoryError"));
    java.addAll(List.of("-XX:+UseTransparentHugePages", "-XX:-UsePerfData"));
    java.add("--enable-native-access=ALL-UNNAMED");
    java.add("--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED");
    java.add("--add-opens=java.base/java.util.zip=ALL-UNNAMED");
    java.add("-Dagrona.disable.bounds.checks=true");
    java.add("-Dio.netty.leakDetection.level=disabled");
    java.add("-Djava.net.preferIPv4Stack=true");
    java.add("-Djava.io.tmpdir=" + scratch);
    java.add("-Dbench.memory=" + sharedMemory);
    options.jvm.forEach(option -> java.add(option.replace("{}", name)));
    java.addAll(List.of("-cp", path));
    return register(new ChildJvm(java, log(name), scratch));
  }

  private String classPath(boolean oldNetty) throws IOException {
    Path target = root.resolve("bench/target");
    List<String> jars = new ArrayList<>(List.of(target.resolve("tactus-bench.jar").toString()));
    try (Stream<Path> libraries = Files.list(target.resolve("lib"))) {
      libraries
          .filter(jar -> !(oldNetty && jar.getFileName().toString().startsWith("netty-")))
          .sorted()
          .forEach(jar -> jars.add(jar.toString()));
    }
    if (oldNetty) {
      jars.add(target.resolve("netty-4.1") + "/*");
    }
    return String.join(File.pathSeparator, jars);
  }

  private void checkOpen() throws IOException {
    if (closed) {
      throw new IOException("interrupted");
    }
  }

  private void closePairs() {
    pairs.values().forEach(Harness::release);
    pairs.clear();
  }

  @Override
  public synchronized void close() {
    closed = true;
    while (!resources.isEmpty()) {
      release(resources.pop());
    }
  }

  private static void release(AutoCloseable resource) {
    try {
      resource.close();
    } catch (Exception e) {
      System.err.println("bench: could not clean up: " + e);
    }
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(file);
        }
      }
    }
  }
}
