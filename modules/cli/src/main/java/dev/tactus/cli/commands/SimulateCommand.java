package dev.tactus.cli.commands;

import dev.tactus.cli.plan.AnalysisInputs;
import dev.tactus.cli.plan.PlanReport;
import dev.tactus.cli.plan.RealProtocolReport;
import dev.tactus.cli.plan.RoundSimulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** Measures costs by simulation, where {@code plan} computes them. */
@Command(
    name = "simulate",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Measures costs by simulating the paper's rounds, or the real protocol.",
    footer = {
      "%nExamples:",
      "  tactus simulate --tau 5 --gamma 0.1 --runs 10000 --seed 1",
      "  tactus simulate --real --faults loss=5%%,delay=10ms --rate 200",
      "  tactus simulate --real --link a=trace=a.csv --link b=trace=b.csv,c-send=5"
    })
public final class SimulateCommand implements Callable<Integer> {
  private static final String REAL_FLAGS = "real";

  /** In each list, the first flag cannot be combined with any of the others. */
  private static final List<List<String>> CONFLICTS =
      List.of(
          List.of("--real", "--runs", "--alpha-p", "--alpha-q", "--beta-p", "--beta-q"),
          List.of("--faults", "--tau", "--gamma", "--from"),
          List.of("--link", "--faults", "--tau", "--gamma", "--from"),
          List.of("--rate", "--sigma"),
          List.of("--heartbeat", "--delta"));

  @Spec private CommandSpec spec;

  @Mixin private ModelOptions model;

  @Option(names = "--runs", paramLabel = "N", description = "Runs to simulate. Default: 20000.")
  private int runs = 20_000;

  @Option(names = "--seed", paramLabel = "N", description = "The random seed. Default: 1.")
  private long seed = 1;

  @Option(names = "--real", description = "Runs the real protocol in virtual time instead.")
  private boolean real;

  @Mixin(name = REAL_FLAGS)
  private RealProtocolOptions realOptions;

  /** Creates the command, whose flags picocli fills in. */
  public SimulateCommand() {}

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    rejectUnusedFlags();
    if (real) {
      runProtocol(model.inputs(), out);
    } else {
      simulateRounds(model.inputs(), out);
    }
    out.flush();
    return ExitCode.OK;
  }

  /** A flag that had no effect would leave the user believing that it had. */
  private void rejectUnusedFlags() {
    ParseResult given = spec.commandLine().getParseResult();
    for (OptionSpec flag : Objects.requireNonNull(spec.mixins().get(REAL_FLAGS)).options()) {
      if (!real && given.hasMatchedOption(flag.longestName())) {
        throw new IllegalArgumentException(flag.longestName() + " needs --real");
      }
    }
    for (List<String> flags : CONFLICTS) {
      for (String other : flags.subList(1, flags.size())) {
        if (given.hasMatchedOption(flags.get(0)) && given.hasMatchedOption(other)) {
          throw new IllegalArgumentException(other + " cannot be given with " + flags.get(0));
        }
      }
    }
  }

  private void runProtocol(AnalysisInputs inputs, PrintWriter out) {
    RealProtocolReport run = realOptions.run(inputs, model.period(), seed);
    if (model.json()) {
      out.println(run.toJson().toPrettyString());
    } else {
      run.print(out);
    }
  }

  private void simulateRounds(AnalysisInputs inputs, PrintWriter out) {
    if (runs < 1) {
      throw new IllegalArgumentException("--runs must be 1 or more, but is " + runs);
    }
    RoundSimulation simulation = new RoundSimulation(inputs, runs, seed);
    PlanReport report = simulation.report();
    if (model.json()) {
      out.println(report.toJson().put("runs", runs).put("seed", seed).toPrettyString());
    } else {
      report.print(out);
    }
    if (simulation.missesRareCrashes()) {
      spec.commandLine()
          .getErr()
          .println(
              "Too few runs contain an early crash, which can dominate the mean. "
                  + "Use 'tactus plan' for the sends of the sender and receiver protocols.");
    }
  }
}
