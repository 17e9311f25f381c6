package dev.tactus.cli.chaos;

import picocli.CommandLine.Command;

/** Groups the chaos commands. */
@Command(
    name = "chaos",
    description = "Breaks networks on purpose, and judges what got through.",
    subcommands = {ProxyCommand.class, RunCommand.class, WorkloadCommand.class, CheckCommand.class},
    footer = {"%nExamples:", "  tactus chaos proxy", "  tactus chaos run satellite.yaml"})
public final class ChaosCommand {
  /** For picocli. */
  public ChaosCommand() {}
}
