package dev.tactus.cli.chaos;

import dev.tactus.chaos.check.Checker;
import dev.tactus.chaos.check.Verdict;
import dev.tactus.chaos.report.Check;
import dev.tactus.chaos.report.JunitXml;
import dev.tactus.chaos.report.Summary;
import dev.tactus.faults.internal.Units;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Judges histories. */
@Command(
    name = "check",
    description = "Judges the histories of workloads, and exits 1 if a guarantee was broken.",
    footer = {"%nExample:", "  tactus chaos check a.jsonl b.jsonl --junit junit.xml"})
final class CheckCommand implements Callable<Integer> {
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

  @Option(names = "--partial", description = "Skips messages from and to nodes without a history.")
  boolean partial;

  @Option(names = "--junit", paramLabel = "FILE", description = "Also writes JUnit XML there.")
  @Nullable Path junit;

  @Option(names = "--json", description = "Prints the outcome as JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    Duration quiet =
        quietAfter == null ? Checker.DEFAULT.quietAfter() : Units.time("--quiet-after", quietAfter);
    Verdict verdict = new Checker(quiet, partial).check(histories());
    Summary summary = new Summary(verdict, Check.of(verdict));
    int status = Printing.outcome(spec.commandLine().getOut(), summary, json);
    if (junit != null) {
      try {
        Files.writeString(junit, JunitXml.of("chaos check", Duration.ZERO, summary.checks()));
      } catch (IOException failure) {
        throw new IOException("cannot write " + junit + ": " + failure, failure);
      }
    }
    return status;
  }

  private List<Path> histories() throws IOException {
    List<Path> histories = new ArrayList<>();
    for (Path path : paths) {
      if (!Files.isDirectory(path)) {
        histories.add(path);
        continue;
      }
      try (Stream<Path> files = Files.list(path)) {
        if (!histories.addAll(files.filter(CheckCommand::isHistory).sorted().toList())) {
          throw new IllegalArgumentException(path + ": holds no history named *.jsonl");
        }
      }
    }
    return histories;
  }

  private static boolean isHistory(Path file) {
    return file.toString().toLowerCase(Locale.ROOT).endsWith(".jsonl");
  }
}
