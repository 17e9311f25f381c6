package dev.tactus.cli.commands;

import dev.tactus.chaos.report.RunResult;
import dev.tactus.chaos.run.RunFolder;
import dev.tactus.chaos.run.ScenarioRunner;
import dev.tactus.chaos.scenario.Scenario;
import dev.tactus.chaos.scenario.ScenarioFile;
import dev.tactus.chaos.scenario.TimelineStep;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs a scenario. */
@Command(
    name = "run",
    description = "Runs a scenario on real processes, and exits 1 if a guarantee breaks.",
    footer = {
      "%nExamples:",
      "  tactus chaos run satellite.yaml --dry-run",
      "  tactus chaos run satellite.yaml --seed 7"
    })
final class ChaosRunCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "SCENARIO", description = "A YAML file; see docs/chaos.md.")
  Path file;

  @Option(
      names = "--network",
      paramLabel = "KIND",
      description = "proxy, or namespaces (needs root), in place of the file's.")
  Scenario.@Nullable Network network;

  @Option(names = "--seed", paramLabel = "N", description = "A seed in place of the file's.")
  @Nullable Long seed;

  @Option(
      names = "--out",
      paramLabel = "FOLDER",
      description = "For the reports, histories and logs. Default: chaos-runs/SCENARIO.")
  @Nullable Path out;

  @Option(names = "--dry-run", description = "Only checks the file, and prints its timeline.")
  boolean dryRun;

  @Option(names = "--json", description = "Prints the outcome as JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    PrintWriter results = spec.commandLine().getOut();
    PrintWriter progress = spec.commandLine().getErr();
    ScenarioFile source =
        new ScenarioFile(file, Optional.ofNullable(network), Optional.ofNullable(seed));
    Scenario scenario = source.read();
    if (dryRun) {
      ChaosOutput.printLine(
          results,
          scenario.name()
              + ": "
              + scenario.nodes().size()
              + " nodes for "
              + Units.format(scenario.duration())
              + ", seed "
              + scenario.seed());
      for (TimelineStep step : scenario.steps()) {
        ChaosOutput.printLine(
            results,
            String.format(
                "%10s to %-10s %s",
                Units.format(step.start()), Units.format(step.end()), step.label()));
      }
      return ExitCode.OK;
    }
    RunFolder folder =
        new RunFolder(out != null ? out : Path.of("chaos-runs", source.stem()), scenario);
    RunResult result =
        new ScenarioRunner(folder, line -> ChaosOutput.printLine(progress, line))
            .run(
                ended -> {
                  ChaosOutput.printLine(
                      progress, "Wrote " + folder.page() + " and " + folder.junit());
                  ChaosOutput.printSummary(results, ended.summary(), json);
                });
    return ChaosOutput.exitStatus(result.summary());
  }
}
