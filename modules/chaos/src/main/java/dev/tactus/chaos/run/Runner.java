package dev.tactus.chaos.run;

import dev.tactus.chaos.check.Checker;
import dev.tactus.chaos.net.Network;
import dev.tactus.chaos.report.Charts;
import dev.tactus.chaos.report.JunitXml;
import dev.tactus.chaos.report.Page;
import dev.tactus.chaos.report.Result;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.Step;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Plays a scenario: starts the nodes, follows the timeline, ends every fault, drains and judges.
 */
public final class Runner {
  private static final Logger LOG = LoggerFactory.getLogger(Runner.class);
  private static final long TICK_NS = 20_000_000;
  private static final Duration START_LIMIT = Duration.ofMinutes(2);

  private final Scenario scenario;
  private final RunFolder folder;
  private final Consumer<String> progress;
  private final long reportEveryNs;
  private long startNs = System.nanoTime();
  private long reportedNs = startNs;
  private long startWallMs;
  private Duration length = Duration.ZERO;
  private final IdentityHashMap<Step, Duration> begun = new IdentityHashMap<>();
  private final List<Step> played = new ArrayList<>();

  private record Edge(Duration at, Step step, boolean begins) {}

  /** Prepares a run that tells its progress line by line. */
  public Runner(RunFolder folder, Consumer<String> progress) {
    this.folder = folder;
    this.progress = progress;
    scenario = folder.scenario();
    reportEveryNs = Math.max(Duration.ofSeconds(5).toNanos(), scenario.duration().toNanos() / 100);
  }

  /** Runs it, and writes the reports. No process or namespace is left, even after a signal. */
  public Result run() throws IOException {
    Network network = Network.open(scenario);
    Cluster cluster = new Cluster(scenario, network, folder);
    Thread hook = new Thread(cluster::close, "tactus-chaos-cleanup");
    Runtime.getRuntime().addShutdownHook(hook);
    try (cluster) {
      folder.prepare();
      progress.accept(
          scenario.name() + ": seed " + scenario.seed() + ", through " + network.description());
      start(cluster);
      play(cluster);
      drain(cluster);
    } finally {
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException running) {
        LOG.debug("The process is already ending", running);
      }
    }
    return judge(network.description(), cluster.crashes());
  }

  private void start(Cluster cluster) throws IOException {
    long sinceNs = System.nanoTime();
    cluster.tend();
    while (!cluster.all(Seat::isReady)) {
      if (System.nanoTime() - sinceNs > START_LIMIT.toNanos()) {
        throw new IOException(
            "the nodes did not all connect in time; see the logs in " + folder.path());
      }
      LockSupport.parkNanos(TICK_NS);
      cluster.tend();
      if (!cluster.crashes().isEmpty()) {
        throw new IOException(cluster.crashes().get(0));
      }
    }
    startNs = System.nanoTime();
    reportedNs = startNs;
    startWallMs = System.currentTimeMillis();
  }

  private void play(Cluster cluster) throws IOException {
    List<Edge> edges = new ArrayList<>();
    for (Step step : scenario.steps()) {
      edges.add(new Edge(step.start(), step, true));
      edges.add(new Edge(step.end(), step, false));
    }
    edges.sort(Comparator.comparing(Edge::at));
    // The faults of time 0 are in force before the first message.
    follow(cluster, edges.stream().filter(edge -> edge.at().isZero()).toList());
    cluster.each(seat -> seat.order("load"));
    follow(cluster, edges.stream().filter(edge -> !edge.at().isZero()).toList());
    await(cluster, scenario.duration(), () -> false);
  }

  private void follow(Cluster cluster, List<Edge> edges) throws IOException {
    for (Edge edge : edges) {
      await(cluster, edge.at(), () -> false);
      cluster.apply(edge.step(), edge.begins(), edge.at());
      if (edge.begins()) {
        begun.put(edge.step(), elapsed());
        Duration span = edge.step().end().minus(edge.at());
        say(edge.step().label() + (span.isZero() ? "" : ", for " + Units.format(span)));
      } else {
        Step step = edge.step();
        Duration start = Objects.requireNonNull(begun.remove(step));
        played.add(new Step(start, elapsed(), step.kind(), step.label(), step.fault()));
      }
    }
  }

  private void drain(Cluster cluster) throws IOException {
    say("every fault is over; draining");
    cluster.each(seat -> seat.order("drain"));
    Duration limit = elapsed().plus(scenario.drain()).plus(START_LIMIT);
    if (!await(cluster, limit, () -> cluster.all(Seat::isDrained))) {
      throw new IOException("a node does not answer; see the logs in " + folder.path());
    }
    say(cluster.progress().toString());
    length = elapsed();
    cluster.each(Seat::stop);
    await(cluster, elapsed().plus(START_LIMIT), () -> cluster.all(Seat::isEmpty));
  }

  /** Tends the nodes until a time of the run, or until the condition holds. */
  private boolean await(Cluster cluster, Duration until, BooleanSupplier reached)
      throws IOException {
    while (!reached.getAsBoolean()) {
      long leftNs = until.minus(elapsed()).toNanos();
      if (leftNs <= 0) {
        return false;
      }
      LockSupport.parkNanos(Math.min(leftNs, TICK_NS));
      cluster.tend();
      if (System.nanoTime() - reportedNs >= reportEveryNs) {
        reportedNs = System.nanoTime();
        say(cluster.progress().toString());
      }
    }
    return true;
  }

  private Result judge(String network, List<String> crashes) throws IOException {
    say("checking the histories");
    List<Path> histories = folder.histories();
    Charts charts = Charts.read(histories, startWallMs, length);
    played.sort(Comparator.comparing(Step::start));
    Result result =
        new Result(scenario, network, played, Checker.DEFAULT.check(histories), charts, crashes);
    Files.writeString(folder.junit(), JunitXml.of(scenario.name(), length, result.checks()));
    Files.writeString(folder.page(), Page.of(result));
    return result;
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNs);
  }

  private void say(String text) {
    progress.accept(String.format(Locale.ROOT, "%7.1fs  %s", elapsed().toMillis() / 1e3, text));
  }
}
