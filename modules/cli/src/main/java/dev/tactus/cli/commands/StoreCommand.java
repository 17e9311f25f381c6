package dev.tactus.cli.commands;

import dev.tactus.cli.store.StoreReport;
import dev.tactus.store.internal.disk.StoreInspection;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Shows and checks a store, without changing it. */
@Command(
    name = "store",
    description = "Shows and checks a store's folder, whether or not its node runs.",
    footer = {"", "Example:", "  tactus store /var/lib/tactus --check"})
public final class StoreCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "FOLDER", description = "The folder that was given as --data-dir.")
  Path folder;

  @Option(names = "--check", description = "Reads every page and message. Exits with 1 on damage.")
  boolean check;

  @Option(
      names = "--dead-letters",
      paramLabel = "N",
      description = "Lists the oldest N dead letters. Default: ${DEFAULT-VALUE}.")
  int deadLetters = 20;

  @Option(names = "--json", description = "Prints JSON.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    if (deadLetters < 0) {
      throw new IllegalArgumentException("--dead-letters must be 0 or more, but is " + deadLetters);
    }
    StoreInspection inspection = StoreInspection.of(folder.toAbsolutePath(), deadLetters, check);
    StoreReport report = new StoreReport(inspection, check, Instant.now());
    PrintWriter out = spec.commandLine().getOut();
    out.println(json ? report.toJson().toPrettyString() : report.toText());
    out.flush();
    if (!inspection.damage().isEmpty()) {
      throw new IOException(
          "the store in " + folder + " is damaged: " + inspection.damage().get(0));
    }
    return 0;
  }
}
