package dev.tactus.chaos.run;

import dev.tactus.chaos.check.HistoryChecker;
import dev.tactus.chaos.net.ScenarioNetwork;
import dev.tactus.chaos.report.JunitXml;
import dev.tactus.chaos.report.RunReportPage;
import dev.tactus.chaos.report.RunResult;
import dev.tactus.chaos.report.RunTimeSeries;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.TimelineStep;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.io.UncheckedIOException;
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
import org.jspecify.annotations.Nullable;

/**
 * Runs a scenario: starts the nodes, follows the timeline, ends every fault, drains, and checks the
 * histories.
 */
public final class ScenarioRunner {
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
  private final IdentityHashMap<TimelineStep, Duration> stepStarts = new IdentityHashMap<>();
  private final List<TimelineStep> executedSteps = new ArrayList<>();
  private @Nullable SignalWatch signal;
  private boolean interrupted;

  private record Transition(Duration at, TimelineStep step, boolean begins) {}

  /** Prepares a run that reports its progress line by line. */
  public ScenarioRunner(RunFolder folder, Consumer<String> progress) {
    this.folder = folder;
    this.progress = progress;
    scenario = folder.scenario();
    reportEveryNs = Math.max(Duration.ofSeconds(5).toNanos(), scenario.duration().toNanos() / 100);
  }

  /**
   * Runs it, writes the reports, and hands over the result. Ctrl-C or SIGTERM ends the timeline
   * early, and the process then lives until {@code onResult} returns. No child or namespace is
   * left.
   */
  public RunResult run(Consumer<RunResult> onResult) throws IOException {
    try (SignalWatch watch = new SignalWatch()) {
      signal = watch;
      ScenarioNetwork network = ScenarioNetwork.open(scenario);
      ScenarioCluster cluster = new ScenarioCluster(scenario, network, folder);
      try (cluster) {
        folder.prepare();
        progress.accept(
            scenario.name() + ": seed " + scenario.seed() + ", through " + network.description());
        start(cluster);
        play(cluster, watch);
      }
      RunResult result = checkAndReport(network.description(), cluster.crashes());
      onResult.accept(result);
      return result;
    }
  }

  private void play(ScenarioCluster cluster, SignalWatch watch) throws IOException {
    try {
      runTimeline(cluster);
      drain(cluster);
      cluster.forEachNode(NodeSupervisor::stop);
    } catch (IOException | UncheckedIOException failure) {
      if (!watch.awaitSignal()) {
        throw failure;
      }
      interrupted = true;
      log("interrupted; closing the nodes");
      List.copyOf(stepStarts.keySet()).forEach(this::recordEnd);
      cluster.interrupt();
    }
    length = elapsed();
    while (!cluster.allNodes(NodeSupervisor::isDown)) {
      LockSupport.parkNanos(TICK_NS);
      cluster.supervise();
    }
  }

  private void tick(ScenarioCluster cluster, long pauseNs) throws IOException {
    LockSupport.parkNanos(pauseNs);
    if (signal != null && signal.isSignalled()) {
      throw new IOException("the run was interrupted");
    }
    cluster.supervise();
  }

  private void start(ScenarioCluster cluster) throws IOException {
    long sinceNs = System.nanoTime();
    cluster.supervise();
    while (!cluster.allNodes(NodeSupervisor::isReady)) {
      if (System.nanoTime() - sinceNs > START_LIMIT.toNanos()) {
        throw new IOException(
            "the nodes did not all connect in time; see the logs in " + folder.path());
      }
      tick(cluster, TICK_NS);
      if (!cluster.crashes().isEmpty()) {
        throw new IOException(cluster.crashes().get(0));
      }
    }
    startNs = System.nanoTime();
    reportedNs = startNs;
    startWallMs = System.currentTimeMillis();
  }

  private void runTimeline(ScenarioCluster cluster) throws IOException {
    List<Transition> transitions = new ArrayList<>();
    for (TimelineStep step : scenario.steps()) {
      transitions.add(new Transition(step.start(), step, true));
      transitions.add(new Transition(step.end(), step, false));
    }
    transitions.sort(Comparator.comparing(Transition::at));
    // The faults of time 0 are in force before the first message.
    applyTransitions(
        cluster, transitions.stream().filter(transition -> transition.at().isZero()).toList());
    cluster.forEachNode(supervisor -> supervisor.setCommand("load"));
    applyTransitions(
        cluster, transitions.stream().filter(transition -> !transition.at().isZero()).toList());
    await(cluster, scenario.duration(), () -> false);
  }

  private void applyTransitions(ScenarioCluster cluster, List<Transition> transitions)
      throws IOException {
    for (Transition transition : transitions) {
      await(cluster, transition.at(), () -> false);
      cluster.apply(transition.step(), transition.begins(), transition.at());
      if (transition.begins()) {
        stepStarts.put(transition.step(), elapsed());
        Duration span = transition.step().end().minus(transition.at());
        log(transition.step().label() + (span.isZero() ? "" : ", for " + Units.format(span)));
      } else {
        recordEnd(transition.step());
      }
    }
  }

  private void recordEnd(TimelineStep step) {
    Duration start = Objects.requireNonNull(stepStarts.remove(step));
    executedSteps.add(new TimelineStep(start, elapsed(), step.kind(), step.label(), step.fault()));
  }

  private void drain(ScenarioCluster cluster) throws IOException {
    log("every fault is over; draining");
    cluster.forEachNode(supervisor -> supervisor.setCommand("drain"));
    Duration limit = elapsed().plus(scenario.drain()).plus(START_LIMIT);
    if (!await(cluster, limit, () -> cluster.allNodes(NodeSupervisor::isDrained))) {
      throw new IOException("a node did not finish draining; see the logs in " + folder.path());
    }
    log(cluster.progress().toString());
  }

  /** Supervises the nodes until a time of the run, or until the condition holds. */
  private boolean await(ScenarioCluster cluster, Duration until, BooleanSupplier reached)
      throws IOException {
    while (!reached.getAsBoolean()) {
      long leftNs = until.minus(elapsed()).toNanos();
      if (leftNs <= 0) {
        return false;
      }
      tick(cluster, Math.min(leftNs, TICK_NS));
      if (System.nanoTime() - reportedNs >= reportEveryNs) {
        reportedNs = System.nanoTime();
        log(cluster.progress().toString());
      }
    }
    return true;
  }

  private RunResult checkAndReport(String network, List<String> crashes) throws IOException {
    log("checking the histories");
    List<Path> histories = folder.histories();
    RunTimeSeries timeSeries = RunTimeSeries.read(histories, startWallMs, length);
    executedSteps.sort(Comparator.comparing(TimelineStep::start));
    RunResult result =
        new RunResult(
            scenario,
            network,
            executedSteps,
            HistoryChecker.DEFAULT.check(histories, timeSeries),
            timeSeries,
            crashes,
            interrupted);
    Files.writeString(folder.junit(), JunitXml.of(scenario.name(), length, result.checks()));
    Files.writeString(folder.page(), RunReportPage.of(result));
    return result;
  }

  private Duration elapsed() {
    return Duration.ofNanos(System.nanoTime() - startNs);
  }

  private void log(String text) {
    progress.accept(String.format(Locale.ROOT, "%7.1fs  %s", elapsed().toMillis() / 1e3, text));
  }
}
