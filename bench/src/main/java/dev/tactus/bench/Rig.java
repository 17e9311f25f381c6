package dev.tactus.bench;

import dev.tactus.bench.jvm.Jvm;
import dev.tactus.bench.link.Link;
import dev.tactus.bench.link.Network;
import dev.tactus.bench.link.ShapedLinks;
import dev.tactus.bench.link.Side;
import dev.tactus.bench.report.Figures;
import dev.tactus.bench.report.Numbers;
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

/** Runs one suite. It lends the suite JVMs and the link, and removes them all when it closes. */
public final class Rig implements AutoCloseable {
  /** The heap of each measured JVM, unless a suite says otherwise. */
  public static final List<String> SMALL_HEAP = List.of("-Xms256m", "-Xmx256m");

  private final Suite suite;
  private final Options options;
  private final Path root;
  private final Path logs;
  private final Path scratch;
  private final Path memory;
  private final Figures figures = new Figures();
  private final Map<String, Pair> pairs = new HashMap<>();
  private final Deque<AutoCloseable> owned = new ArrayDeque<>();
  private @Nullable Link link;
  private @Nullable ShapedLinks shapedLinks;
  private int run;
  private volatile boolean closed;

  Rig(Suite suite, Options options, Path root) throws IOException {
    this.suite = suite;
    this.options = options;
    this.root = root;
    logs = root.resolve("bench/target/logs").resolve(suite.name());
    delete(logs);
    Files.createDirectories(logs);
    scratch = Files.createTempDirectory("tactus-bench");
    owned.push(() -> delete(scratch));
    memory = Files.createTempDirectory(Path.of("/dev/shm"), "tactus-bench");
    owned.push(() -> delete(memory));
  }

  /** The work of one turn. */
  @FunctionalInterface
  public interface Turn {
    void take() throws IOException;
  }

  /** Takes the runs, with the systems in the opposite order in each second one. */
  Figures run() throws IOException {
    List<String> order = new ArrayList<>(options.systemsOf(suite));
    for (run = 1; run <= options.runs(); run++) {
      suite.run(this, List.copyOf(order));
      Collections.reverse(order);
    }
    return figures;
  }

  /** Takes a turn of the named systems. If it fails, later turns go on with new JVMs. */
  public void turn(String systems, Turn turn) throws IOException {
    System.err.printf("%s: run %d of %d: %s%n", suite.name(), run, options.runs(), systems);
    try {
      turn.take();
      if (options.fresh) {
        dismiss();
      }
    } catch (IOException e) {
      checkOpen();
      fail(systems, e);
      dismiss();
    }
  }

  /** Notes that something gave no figure, which makes the exit status 1. */
  public void fail(String what, IOException cause) {
    System.err.println("  failed: " + cause.getMessage());
    figures.fail(what + ": " + cause.getMessage());
  }

  /** Returns the number of the present run, from 1. */
  public int runNumber() {
    return run;
  }

  /** Whether the user picked this case. */
  public boolean wants(String name) {
    return options.wants(name);
  }

  /** Returns the measured time of a cell, given the suite's own choice. */
  public double seconds(double usual) {
    return undoubledSeconds(options.quick ? 2 * usual : usual);
  }

  /** Returns the same for a suite whose one run is long enough, and stays so under --quick. */
  public double undoubledSeconds(double usual) {
    return options.seconds != null ? options.seconds : usual;
  }

  /** Returns how long the load runs before the measured time, given the suite's own choice. */
  public double leadIn(double usual) {
    return options.leadIn != null ? options.leadIn : usual;
  }

  /** Keeps one run's figure. A name outside the suite's cases is a detail, for its tables. */
  public void record(String name, String system, double value) {
    figures.add(name, system, value);
    if (suite.cases().contains(name)) {
      System.err.println("  " + name + " " + system + ": " + Numbers.text(value));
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

  /** Closes this at the end, also after Ctrl-C. It must bear being closed twice. */
  public synchronized <T extends AutoCloseable> T own(T resource) {
    owned.push(resource);
    if (closed) {
      close();
    }
    return resource;
  }

  /** Returns the link, with no loss and no bottleneck. */
  public synchronized Link link() throws IOException {
    checkOpen();
    if (link == null) {
      try {
        link = own(new Link(root.resolve("bench/link"), scratch));
      } catch (IOException e) {
        // No later turn would fare better.
        throw new UncheckedIOException(e);
      }
    }
    link.lose();
    link.widen();
    return link;
  }

  /** Returns the links whose rate, queue, loss and delay the suite sets. */
  public synchronized ShapedLinks shapedLinks() throws IOException {
    checkOpen();
    if (shapedLinks == null) {
      try {
        shapedLinks = own(new ShapedLinks(root.resolve("bench/link"), scratch));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return shapedLinks;
  }

  /** Returns the JVMs of one of the {@link Systems}, which are started and warmed up once. */
  public Pair pair(String system, Network network, List<String> heap, Pair.WarmUp warmUp)
      throws IOException {
    return pair(system, system, network, heap, warmUp);
  }

  /** Returns further JVMs of a system, under a label, for a case that would disturb the others. */
  public Pair pair(
      String label, String system, Network network, List<String> heap, Pair.WarmUp warmUp)
      throws IOException {
    Pair pair = pairs.get(label);
    if (pair == null) {
      String classPath = classPath(Systems.named(system).needsOldNetty());
      List<Jvm> ends = new ArrayList<>();
      for (Side side : Side.values()) {
        String name = label + "-" + side.name().toLowerCase(Locale.ROOT);
        ends.add(start(name, network.enter(side), heap, classPath));
      }
      pair = new Pair(ends.get(0), ends.get(1), network);
      pairs.put(label, pair);
      System.err.println("  warm after " + pair.warm(warmUp) + " rounds");
    }
    return pair;
  }

  /** Starts a JVM for a suite that needs no pair. It lives until it is closed, or the end. */
  public Jvm jvm(String name, List<String> enter, List<String> heap) throws IOException {
    return start(name, enter, heap, classPath(false));
  }

  private synchronized Jvm start(String name, List<String> enter, List<String> heap, String path)
      throws IOException {
    checkOpen();
    List<String> java = new ArrayList<>(enter);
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
    java.add("-Dbench.memory=" + memory);
    options.jvm.forEach(option -> java.add(option.replace("{}", name)));
    java.addAll(List.of("-cp", path));
    return own(new Jvm(java, log(name), scratch));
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

  private void dismiss() {
    pairs.values().forEach(Rig::release);
    pairs.clear();
  }

  @Override
  public synchronized void close() {
    closed = true;
    while (!owned.isEmpty()) {
      release(owned.pop());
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
