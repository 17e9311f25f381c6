package dev.tactus.cli.commands;

import dev.tactus.chaos.check.CheckResult;
import dev.tactus.chaos.check.HistoryChecker;
import dev.tactus.chaos.history.HistoryFiles;
import dev.tactus.chaos.report.CheckSummary;
import dev.tactus.chaos.report.JunitXml;
import dev.tactus.chaos.report.ReportCheck;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Checks histories against the guarantees. */
@Command(
    name = "check",
    description = "Checks the histories of workloads, and exits 1 if a guarantee was broken.",
    footer = {"%nExample:", "  tactus chaos check a.jsonl b.jsonl --junit junit.xml"})
final class ChaosCheckCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(
      paramLabel = "HISTORY",
      arity = "1..*",
      description = "A history, or a folder of them named *.jsonl.")
  List<Path> paths;

  @Option(
      names = "--quiet-after",
      paramLabel = "TIME",
      description = "The silence after which a peer must get no more data. Default: 10s.")
  @Nullable String quietAfter;

  @Option(
      names = "--partial",
      description = "Leaves messages from and to nodes without a history undecided.")
  boolean partial;

  @Option(names = "--junit", paramLabel = "FILE", description = "Also writes JUnit XML there.")
  @Nullable Path junit;

  @Option(names = "--json", description = "Prints the outcome as JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    Duration quiet =
        quietAfter == null
            ? HistoryChecker.DEFAULT.quietAfter()
            : Units.time("--quiet-after", quietAfter);
    CheckResult result = new HistoryChecker(quiet, partial).check(HistoryFiles.expand(paths));
    List<ReportCheck> checks = new ArrayList<>(ReportCheck.of(result));
    checks.add(ReportCheck.atLeast(1, result.total(CheckResult.Total.DELIVERED), "delivered"));
    CheckSummary summary = new CheckSummary(result, checks);
    ChaosOutput.printSummary(spec.commandLine().getOut(), summary, json);
    if (junit != null) {
      try {
        Files.writeString(junit, JunitXml.of("chaos check", Duration.ZERO, summary.checks()));
      } catch (IOException failure) {
        throw new IOException("cannot write " + junit + ": " + failure, failure);
      }
    }
    return ChaosOutput.exitStatus(summary);
  }
}
