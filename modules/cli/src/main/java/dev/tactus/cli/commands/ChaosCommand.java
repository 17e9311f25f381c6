package dev.tactus.cli.commands;

import picocli.CommandLine.Command;

/** Groups the chaos commands. */
@Command(
    name = "chaos",
    description = "Injects network faults, and checks the delivery guarantees.",
    subcommands = {
      ChaosProxyCommand.class,
      ChaosRunCommand.class,
      ChaosWorkloadCommand.class,
      ChaosCheckCommand.class
    },
    footer = {"%nExamples:", "  tactus chaos proxy", "  tactus chaos run satellite.yaml"})
public final class ChaosCommand {
  /** For picocli. */
  public ChaosCommand() {}
}
