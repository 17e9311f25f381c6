package dev.tactus.cli.commands;

import dev.tactus.Budget;
import dev.tactus.NodeBuilder;
import dev.tactus.chaos.workload.ChaosWorkload;
import dev.tactus.chaos.workload.LoadProfile;
import dev.tactus.cli.config.NodeOptions;
import dev.tactus.cli.node.IdentityWatcher;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * Runs one node under load, on a real host.
 *
 * <p>Threads: the command's thread sends and drains. On a signal, a shutdown hook closes the
 * workload. Both call {@code finish}, which this object's lock lets run once.
 */
@Command(
    name = "workload",
    description = "Runs one node under load, and writes its history for 'chaos check'.",
    footer = {
      "%nExample:",
      "  tactus chaos workload --name a --bind 127.0.0.1:7400 \\",
      "      --peer b=127.0.0.1:7401 --rate 200/s --duration 10s --history a.jsonl"
    })
final class ChaosWorkloadCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin NodeOptions node;

  @Option(
      names = "--history",
      paramLabel = "FILE",
      required = true,
      description = "Where to append this run. Give a restarted node the same file.")
  Path history;

  @Option(
      names = "--to",
      paramLabel = "PEER",
      description = "The peers to send to. Default: every peer.")
  List<String> to = new ArrayList<>();

  @Option(
      names = "--rate",
      paramLabel = "N/s",
      description = "Messages a second to each; 0 only receives. Default: 100/s.")
  String rate = "100/s";

  @Option(names = "--size", paramLabel = "BYTES", description = "Such as 64..4000. Default: 256.")
  String size = "256";

  @Option(names = "--channels", paramLabel = "N", description = "Channels to use. Default: 1.")
  String channels = "1";

  @Option(
      names = "--deadline",
      paramLabel = "TIME",
      description = "For each message. Default: none.")
  String deadline = "0";

  @Option(names = "--unordered", description = "Uses unordered channels.")
  boolean unordered;

  @Option(
      names = "--calls",
      paramLabel = "SHARE",
      description = "The share of the load that is calls, such as 20%%. Default: 0.")
  String calls = "0";

  @Option(
      names = "--replacing",
      paramLabel = "SHARE",
      description = "The share that has one of four keys for replacing. Default: 0.")
  String replacing = "0";

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "How long to send. Default: until SIGTERM or Ctrl-C.")
  @Nullable String duration;

  @Option(
      names = "--drain",
      paramLabel = "TIME",
      description = "How long sends may then take, before they count as lost. Default: 60s.")
  String drain = "60s";

  @Option(
      names = "--linger",
      paramLabel = "TIME",
      description = "Then exits once nothing has arrived for this long. Default: 10s.")
  String linger = "10s";

  @Option(names = "--seed", paramLabel = "N", description = "Seeds times and sizes. Default: 1.")
  long seed = 1;

  @Option(
      names = "--data-dir",
      paramLabel = "FOLDER",
      description = "Uses a store there. A send then ends once it is on disk.")
  @Nullable Path dataDir;

  private boolean finished;

  @Override
  public Integer call() throws IOException {
    NodeBuilder builder = node.builder();
    long sendingNs =
        duration == null ? Long.MAX_VALUE : Units.time("--duration", duration).toNanos();
    Duration drainTimeout = Units.time("--drain", drain);
    Duration lingerTime = Units.time("--linger", linger);
    ChaosWorkload workload =
        new ChaosWorkload(
            builder,
            new ChaosWorkload.Settings(
                Objects.requireNonNull(node.name), terms(), load(), seed, history, dataDir, null));
    PrintWriter err = spec.commandLine().getErr();
    Runtime.getRuntime().addShutdownHook(new Thread(() -> finishOnSignal(workload, err)));
    try (IdentityWatcher watcher = new IdentityWatcher(workload.node())) {
      if (node.identity != null && node.trust != null) {
        watcher.follow(node.identity, node.trust);
      }
      ChaosOutput.printLine(err, "Running on port " + workload.node().address().getPort());
      long startNs = System.nanoTime();
      workload.send(() -> System.nanoTime() - startNs < sendingNs);
      boolean drained = workload.drain(drainTimeout);
      ChaosOutput.printLine(spec.commandLine().getOut(), workload.progress().toString());
      if (!drained) {
        throw new IOException("some sends were still open after " + drain);
      }
      workload.linger(lingerTime);
      return ExitCode.OK;
    } finally {
      finish(workload);
    }
  }

  private LoadProfile load() {
    List<String> peers = List.copyOf(node.peers().keySet());
    for (String target : to) {
      if (!peers.contains(target)) {
        throw new IllegalArgumentException("--to names '" + target + "', but no --peer does");
      }
    }
    return new LoadProfile(
        to.isEmpty() ? peers : List.copyOf(to),
        LoadProfile.rate(rate),
        LoadProfile.Sizes.parse(size),
        LoadProfile.channels(channels),
        (double) Units.time("--deadline", deadline).toNanos() / 1e6,
        !unordered,
        new LoadProfile.Mix(
            Units.probability("--calls", calls), Units.probability("--replacing", replacing)));
  }

  private ChaosWorkload.NodeTerms terms() {
    return new ChaosWorkload.NodeTerms(
        node.strategy(),
        node.detectWithin == null ? null : Units.time("--detect-within", node.detectWithin),
        node.budget == null ? null : Budget.parse(node.budget));
  }

  private void finishOnSignal(ChaosWorkload workload, PrintWriter err) {
    try {
      finish(workload);
    } catch (IOException failure) {
      ChaosOutput.printLine(err, String.valueOf(failure.getMessage()));
    }
  }

  private synchronized void finish(ChaosWorkload workload) throws IOException {
    if (!finished) {
      finished = true;
      workload.close();
      if (node.report != null) {
        Files.writeString(node.report, workload.node().ledger().toJson() + "\n");
      }
    }
  }
}
