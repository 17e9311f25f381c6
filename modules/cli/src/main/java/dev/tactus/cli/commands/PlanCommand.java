package dev.tactus.cli.commands;

import dev.tactus.cli.plan.PlanPage;
import dev.tactus.cli.plan.PlanReport;
import dev.tactus.cli.plan.Planner;
import dev.tactus.model.WaitOrLeave;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Computes what {@code auto} and each of the paper's protocols cost on a link, and advises. */
@Command(
    name = "plan",
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Computes what a node does on a link, and what it and the paper's protocols cost.",
    footer = {
      "%nExamples:",
      "  tactus plan --tau 50ms --gamma 5%% --sigma 200/s --c-wait 0.05",
      "  tactus plan --tau 40ms --link-rate 256kbit --size 200 --p99 100ms",
      "  tactus plan --tau 5 --gamma 0.1 --json"
    })
public final class PlanCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Mixin private ModelOptions model;

  @Mixin private AutoOptions auto;

  @Option(names = "--html", paramLabel = "FILE", description = "Also writes a page with charts.")
  private @Nullable Path page;

  @Option(
      names = "--robustness",
      description = "Also shows how far each input can move before the advice changes.")
  private boolean robustness;

  @Option(
      names = "--exponential",
      paramLabel = "N",
      converter = QuantityConverters.Base.class,
      description = "Also shows the expected cost if a message costs N to the power of its wait.")
  private @Nullable Double base;

  @Option(
      names = "--benefit",
      paramLabel = "AMOUNT",
      converter = QuantityConverters.Amount.class,
      description = "Also shows when to give up on an answer that is worth this much.")
  private @Nullable Double benefit;

  @Option(
      names = "--arrivals",
      paramLabel = "TIME=CHANCE",
      split = ",",
      converter = QuantityConverters.Arrival.class,
      description = "When that answer may come. Default: the round trips in --from.")
  private List<WaitOrLeave.Arrival> arrivals = new ArrayList<>();

  /** Creates the command, whose flags picocli fills in. */
  public PlanCommand() {}

  @Override
  public Integer call() throws IOException {
    Planner planner =
        new Planner(auto.inputs(model.inputs()), auto.tailLimitMs(), base, benefit, arrivals);
    PlanReport plain = planner.plan();
    if (page != null) {
      write(page, PlanPage.of(planner, plain.withRobustness()));
    }
    PrintWriter out = spec.commandLine().getOut();
    PlanReport report = robustness || model.json() ? plain.withRobustness() : plain;
    if (model.json()) {
      out.println(report.toJson().put("advice", planner.advice()).toPrettyString());
    } else {
      report.print(out);
      out.println(planner.advice());
    }
    out.flush();
    return ExitCode.OK;
  }

  private void write(Path file, String html) throws IOException {
    Optional<Path> input = model.from();
    if (input.isPresent() && Files.exists(file) && Files.isSameFile(file, input.get())) {
      throw new IllegalArgumentException("--html " + file + " would overwrite the file of --from");
    }
    if (Files.isDirectory(file)) {
      throw new IllegalArgumentException("--html " + file + " is a folder; name a file");
    }
    Path folder = file.toAbsolutePath().getParent();
    if (folder != null && !Files.isDirectory(folder)) {
      throw new IllegalArgumentException("--html " + file + ": there is no folder " + folder);
    }
    try {
      Files.writeString(file, html);
    } catch (AccessDeniedException denied) {
      throw new IOException("cannot write " + file + ": permission denied", denied);
    }
    spec.commandLine().getErr().println("Wrote " + file);
  }
}
