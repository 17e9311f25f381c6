package dev.tactus.cli;

import dev.tactus.cli.chaos.ChaosCommand;
import dev.tactus.cli.demo.DemoCommand;
import dev.tactus.cli.node.KeygenCommand;
import dev.tactus.cli.node.ListenCommand;
import dev.tactus.cli.node.SendCommand;
import dev.tactus.cli.plan.PlanCommand;
import dev.tactus.cli.plan.SimulateCommand;
import dev.tactus.cli.sidecar.SidecarCommand;
import dev.tactus.cli.sidecar.StatusCommand;
import dev.tactus.cli.store.StoreCommand;
import java.io.IOException;
import java.io.UncheckedIOException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** Runs a command, and turns what it throws into one line and an exit status. */
@Command(
    name = "tactus",
    description = "Reliable messaging over UDP, at the least expected cost.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    version = "tactus 0.1.0",
    subcommands = {
      DemoCommand.class,
      ListenCommand.class,
      SendCommand.class,
      KeygenCommand.class,
      SidecarCommand.class,
      StatusCommand.class,
      PlanCommand.class,
      SimulateCommand.class,
      ChaosCommand.class,
      StoreCommand.class,
      CommandLine.HelpCommand.class,
    })
public final class Main {
  private Main() {}

  /** Exits with 0 when done, 1 on failure and 2 on wrong usage or input. */
  public static void main(String[] args) {
    System.exit(commandLine().execute(args));
  }

  /** Returns the command, ready to execute. */
  public static CommandLine commandLine() {
    return new CommandLine(new Main())
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setParameterExceptionHandler(Main::wrongUsage)
        .setExecutionExceptionHandler(Main::failed);
  }

  private static int wrongUsage(ParameterException wrong, String[] args) {
    CommandLine command = wrong.getCommandLine();
    report(command, wrong);
    UnmatchedArgumentException.printSuggestions(wrong, command.getErr());
    return ExitCode.USAGE;
  }

  private static int failed(Exception failure, CommandLine command, ParseResult parsed)
      throws Exception {
    if (failure instanceof IllegalArgumentException) {
      report(command, failure);
      return ExitCode.USAGE;
    }
    if (failure instanceof IOException || failure instanceof UncheckedIOException) {
      report(command, failure);
      return ExitCode.SOFTWARE;
    }
    throw failure;
  }

  private static void report(CommandLine command, Exception cause) {
    String oneLine = String.valueOf(cause.getMessage()).replaceAll("\\p{Cc}", "?");
    command.getErr().println(command.getCommandSpec().qualifiedName() + ": " + oneLine);
  }
}
