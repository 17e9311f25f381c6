package dev.tactus.cli.plan;

import dev.tactus.model.RoundSimulator;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Measures costs by playing runs, where {@code plan} computes them. */
@Command(
    name = "simulate",
    sortOptions = false,
    abbreviateSynopsis = true,
    description = "Plays the paper's protocols event by event, and measures what they cost.")
public final class SimulateCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Mixin private ModelOptions model;

  @Option(names = "--runs", paramLabel = "N", description = "Runs to play. Default: 20000.")
  private int runs = 20_000;

  @Option(names = "--seed", paramLabel = "N", description = "Picks the runs. Default: 1.")
  private long seed = 1;

  /** Creates the command, whose flags picocli fills in. */
  public SimulateCommand() {}

  @Override
  public Integer call() throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    playRounds(model.question(), out);
    out.flush();
    return ExitCode.OK;
  }

  private void playRounds(Question question, PrintWriter out) {
    if (runs < 1) {
      throw new IllegalArgumentException("--runs must be 1 or more, but is " + runs);
    }
    var simulator = new RoundSimulator(question.situation(), question.period(), runs, seed);
    var single = new SimulatedCosts(simulator);
    var answer =
        new Answer(question, List.of(single, new SimulatedStream(simulator, question.mayCrash())));
    if (model.json()) {
      out.println(answer.toJson().put("runs", runs).put("seed", seed).toPrettyString());
    } else {
      answer.print(out);
    }
    if (single.missesRareCrashes()) {
      spec.commandLine()
          .getErr()
          .println(
              "Few or no runs hold an early crash, which can outweigh all the rest. "
                  + "Trust plan for the sends of sender and receiver.");
    }
  }
}
